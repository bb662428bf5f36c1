import { ReaderStatus } from '@gecos/devices';
import { type DeviceModel, type DeviceService, hostUnits } from '@gecos/peripheral';
import { CardReader } from './card-reader.ts';
import { bootHopper, Hopper, type HopperState, hopperState, salvageHopper } from './hopper.ts';
import { serveHopper } from './serve-hopper.ts';

export { keptDecks } from './leftover-decks.ts';

const model: DeviceModel<'card-reader', HopperState, CardReader> = {
  type: 'card-reader',
  state: hopperState,
  faultStatus: {
    parity: ReaderStatus.dualReadMismatch,
    attention: ReaderStatus.jam,
    inoperative: ReaderStatus.readAlert,
  },
  begin: bootHopper,
  salvage: salvageHopper,
  view: ({ mountsTaken, stackedTaken, position: { offset, line } }) => ({
    medium: offset > 0 ? `deck ${mountsTaken + stackedTaken + 1}` : 'no deck begun',
    position: offset > 0 ? `at card ${line}` : `${mountsTaken + stackedTaken} read`,
  }),
  open: (setup, state) => new CardReader(new Hopper(setup, state)),
  serve: serveHopper,
};

export const startCardReader: DeviceService = (context, options) => hostUnits(model, context, options);
