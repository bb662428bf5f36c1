import { serve } from '@gecos/bus';
import { PrinterStatus } from '@gecos/devices';
import { type DeviceModel, type DeviceService, hostUnits } from '@gecos/peripheral';
import { CHUNK_BYTES, paperQuery } from '@gecos/protocol';
import { freshPaper, Printer, type PrinterState, paperAsFound, paperName, printerState } from './printer.ts';

const model: DeviceModel<'printer', PrinterState, Printer> = {
  type: 'printer',
  state: printerState,
  faultStatus: {
    parity: PrinterStatus.alertBeforePrinting,
    attention: PrinterStatus.outOfPaper,
    inoperative: PrinterStatus.check,
  },
  begin: freshPaper,
  salvage: paperAsFound,
  view: ({ paperBytes, position }, { unit }) => ({
    medium: paperName(unit.name),
    position: `${position.linesFed} lines fed`,
    paperBytes,
  }),
  open: (setup, state) => new Printer(setup, state),
  serve: (unit, bus) => [
    serve(bus, paperQuery(unit.name), (range) => unit.look((printer) => printer.paper.read(range, CHUNK_BYTES))),
  ],
};

export const startPrinter: DeviceService = (context, options) => hostUnits(model, context, options);
