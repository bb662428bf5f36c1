import { TapeStatus } from '@gecos/devices';
import type { DeviceModel, UnitAccess } from '@gecos/peripheral';
import { Handler, type Neighbours } from './handler.ts';
import { mendAtBoot } from './reel-file.ts';
import { type HandlerState, handlerState } from './state.ts';

/** The handlers of one service. A boot finds them all empty. */
export function tapeModel(): DeviceModel<'magnetic-tape', HandlerState, Handler> {
  const units = new Map<string, UnitAccess<Handler>>();

  // Locks cannot tell this: after a restart, a handler takes its lock again only when it is first used.
  const neighboursOf =
    (name: string): Neighbours =>
    () =>
      [...units.values()].flatMap((other) => {
        if (other.name === name || other.epoch !== units.get(name)?.epoch) return [];
        // A handler whose record cannot be read is no reason to stop the others.
        const state = other.lookIfPossible((handler) => handler.state);
        return state ? [{ unit: other.name, ...state }] : [];
      });

  return {
    type: 'magnetic-tape',
    state: handlerState,
    faultStatus: {
      parity: TapeStatus.lateralParity,
      attention: TapeStatus.standby,
      inoperative: TapeStatus.handlerCheck,
    },
    begin(setup, earlier) {
      mendAtBoot(setup, earlier);
      return {};
    },
    view: ({ reel }) => ({ medium: reel ? `reel ${reel.name}${reel.isUnloaded ? ', unloaded' : ''}` : 'no reel' }),
    open: (setup, state) => new Handler(setup, state, neighboursOf(setup.unit.name)),
    serve(unit) {
      units.set(unit.name, unit);
      return [];
    },
  };
}
