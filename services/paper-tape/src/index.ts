import { PaperTapeStatus } from '@gecos/devices';
import { type DeviceModel, type DeviceService, hostUnits } from '@gecos/peripheral';
import { freshTapes, PaperTape, type PaperTapeState, paperTapeState, salvageTapes, tapeName } from './paper-tape.ts';

const model: DeviceModel<'paper-tape', PaperTapeState> = {
  type: 'paper-tape',
  state: paperTapeState,
  faultStatus: {
    parity: PaperTapeStatus.parity,
    attention: PaperTapeStatus.jam,
    inoperative: PaperTapeStatus.check,
  },
  begin: freshTapes,
  salvage: salvageTapes,
  prepareSync: ({ folder, unit }) => folder.place(tapeName(unit.name)).includeInSync(),
  view: ({ reader, framesPunched }, { unit }) => ({
    medium: tapeName(unit.name),
    position: `${reader.framesRead} read, ${framesPunched} punched`,
  }),
  open: (setup, state) => new PaperTape(setup, state),
};

export const startPaperTape: DeviceService = (context, options) => hostUnits(model, context, options);
