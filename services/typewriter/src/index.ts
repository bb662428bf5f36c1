import { type Bus, type Cancel, serve } from '@gecos/bus';
import { TypewriterStatus } from '@gecos/devices';
import { CommonStatus } from '@gecos/ge600';
import { type DeviceModel, type DeviceService, hostUnits, type UnitAccess } from '@gecos/peripheral';
import { CHUNK_BYTES, keyboardQuery, newsTopic, paperQuery } from '@gecos/protocol';
import {
  freshTypewriter,
  paperName,
  Typewriter,
  type TypewriterState,
  typewriterAsFound,
  typewriterState,
} from './typewriter.ts';

const PATIENCE_MS = 30_000;

function typeLine(unit: UnitAccess<Typewriter>, id: string, line: string): void {
  unit.change(({ keyboard }) => keyboard.type(id, line));
  // A read that was waiting has now taken the line. One that is left over presses the request button.
  unit.change(({ keyboard }, occasion) => {
    for (let presses = keyboard.takeRequests(); presses > 0; presses--) occasion.raiseSpecial(occasion.at);
  });
}

function serveConsole(unit: UnitAccess<Typewriter>, bus: Bus): Cancel[] {
  unit.onCommit(() => {
    // Paper that cannot be opened has no news. The next connect reports it.
    const hasGrown = unit.lookIfPossible(({ carriage }) => carriage.takeNews());
    if (hasGrown) bus.publish(newsTopic, { kind: 'typed', unit: unit.name });
  });
  return [
    serve(bus, paperQuery(unit.name), (range) => unit.look(({ carriage }) => carriage.paper.read(range, CHUNK_BYTES))),
    serve(bus, keyboardQuery(unit.name), ({ id, line }) => {
      typeLine(unit, id, line);
      return {};
    }),
  ];
}

const model: DeviceModel<'typewriter', TypewriterState, Typewriter> = {
  type: 'typewriter',
  state: typewriterState,
  faultStatus: {
    parity: TypewriterStatus.transmissionParity,
    attention: CommonStatus.offLine,
    inoperative: CommonStatus.offLine,
  },
  patience: { ms: PATIENCE_MS, status: TypewriterStatus.operatorDistracted },
  begin: freshTypewriter,
  salvage: typewriterAsFound,
  isShared: true,
  view: ({ carriage: { paperBytes, column } }, { unit }) => ({
    medium: paperName(unit.name),
    position: `column ${column + 1}`,
    paperBytes,
  }),
  open: (setup, state) => new Typewriter(setup, state),
  serve: serveConsole,
};

export const startTypewriter: DeviceService = (context, options) => hostUnits(model, context, options);
