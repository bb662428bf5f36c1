import { type Bus, type Cancel, RefusedError, serve, stackQuery } from '@gecos/bus';
import { ReaderStatus } from '@gecos/ge600';
import { type DeviceModel, type DeviceService, hostUnits, type UnitAccess } from '@gecos/peripheral';
import { CardReader } from './card-reader.ts';
import { emptyHopper, Hopper, type HopperState, hopperState } from './hopper.ts';

function serveHopper(unit: UnitAccess<CardReader>, bus: Bus): Cancel[] {
  // A file that cannot be removed harms nothing, and the next opening of the hopper tries again.
  unit.onCommit(() => unit.lookIfPossible((reader) => reader.hopper.discardSpent()));
  const stacking = serve(bus, stackQuery(unit.name), (chunk) => {
    unit.change((reader, occasion) => {
      if (chunk.epoch !== unit.epoch) {
        throw new RefusedError(`${unit.name}: the deck is for boot ${chunk.epoch}, not ${unit.epoch}; submit it again`);
      }
      if (reader.hopper.stack(chunk)) occasion.raiseSpecial(occasion.at);
    });
    return {};
  });
  return [stacking];
}

const model: DeviceModel<'card-reader', HopperState, CardReader> = {
  type: 'card-reader',
  state: hopperState,
  faultStatus: {
    parity: ReaderStatus.dualReadMismatch,
    attention: ReaderStatus.jam,
    inoperative: ReaderStatus.readAlert,
  },
  begin: emptyHopper,
  view: ({ mountsTaken, stackedTaken, position: { offset, line } }) => ({
    medium: offset > 0 ? `deck ${mountsTaken + stackedTaken + 1}` : 'no deck begun',
    position: offset > 0 ? `at card ${line}` : `${mountsTaken + stackedTaken} read`,
  }),
  open: (setup, state) => new CardReader(new Hopper(setup, state)),
  serve: serveHopper,
};

export const startCardReader: DeviceService = (world, options) => hostUnits(model, world, options);
