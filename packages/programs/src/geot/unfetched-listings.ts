// A stop that leaves no job unfinished ends the boot, so it prints at the site the listings that are held for stations.

import {
  describeAbort,
  type OperatorConsole,
  type Peripherals,
  type Platform,
  type Process,
  type ProcessRunner,
  type RemarkLog,
  SYNC,
  type UnitRecordExchange,
} from '@gecos/executive';
import { counted, twoCharacterWord } from '@gecos/ge600';
import {
  assignFile,
  copyRecords,
  describeFile,
  FileError,
  GeneratorSlave,
  inMasterMode,
  PrinterOutput,
  type SlaveRoutine,
  SpoolInput,
} from '@gecos/gefrc';
import { MessageCode, makePat, type Program } from '@gecos/ios';
import type { Signal, Task } from '@gecos/task';
import type { Stations } from '../remote/stations.ts';

const PRINTER = 'PR';
const LISTING = 'LS';

interface Tally {
  printed: number;
  /** The error of the first listing that was not printed. */
  cause?: string;
}

interface UnfetchedListingsDependencies {
  platform: Platform;
  settled: Signal;
  remarks: RemarkLog;
  peripherals: Peripherals;
  console: OperatorConsole;
  processes: ProcessRunner;
  stations: Stations;
  exchange: UnitRecordExchange;
}

/**
 * Prints the held listings in the core of the halted GEOT, since jobs may fill the rest. Returns the reason if one was
 * lost.
 */
export function* printUnfetched(deps: UnfetchedListingsDependencies, geot: Process): Task<string | undefined> {
  const { listings } = deps.stations;
  if (listings.length === 0) return undefined;
  yield* deps.exchange.borrowPrinter();
  const { name } = deps.peripherals.printer.unit;
  // Tell the operator first, so that the console shows what the stop was waiting for if the printer never answers.
  deps.console.tell(
    MessageCode.gepopTy1,
    `${name} GETS ${counted(listings.length, 'listing').toUpperCase()} THAT NO STATION FETCHED`,
  );
  yield* deps.settled.until(() => geot.program.outstanding === 0);
  const tally: Tally = { printed: 0 };
  const process = deps.processes.load({
    name: 'GEOT',
    region: geot.region,
    isEssential: true,
    load: (memory, program) => new GeneratorSlave(memory, (slave) => printAll(deps, slave, program, tally)),
  });
  process.runsDuringStop = true;
  yield* deps.processes.run(process);

  const { printed, cause = process.abort && describeAbort(process.abort) } = tally;
  const lost = counted(listings.length - printed, 'listing');
  const printer = deps.peripherals.printer.unit.name;
  // The catalogue drops the listings when the stop is over.
  const { error } = printed > 0 && deps.platform.keepsWork ? yield* deps.platform.act(printer, SYNC) : {};
  deps.exchange.returnPrinter();
  if (!cause && error !== undefined)
    return `the listings that no station fetched cannot be flushed on ${printer}: ${error}`;
  return cause && `${lost} that no station fetched could not be printed on ${printer}: ${cause}`;
}

function* printAll(
  deps: UnfetchedListingsDependencies,
  slave: GeneratorSlave,
  program: Program,
  tally: Tally,
): SlaveRoutine {
  const { printer } = deps.peripherals;
  const input = new SpoolInput(slave, LISTING);
  const output = new PrinterOutput(slave, PRINTER);
  program.pat.set(twoCharacterWord(PRINTER), makePat(printer));
  for (const listing of deps.stations.listings) {
    yield* inMasterMode(deps.platform.act(printer.unit.name, { do: 'clear' }));
    listing.position = 0;
    assignFile(program, LISTING, listing);
    input.open(yield* describeFile(slave, LISTING));
    try {
      try {
        yield* copyRecords(slave.memory, input, output);
      } finally {
        yield* input.finishIo();
        yield* output.close();
      }
      tally.printed++;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      const unreadable = `${listing.sct.unit.name} gave ${deps.remarks.explain(listing, error.message)}`;
      const unprintable = [error.message, deps.remarks.of(printer.unit.name).cause].filter(Boolean).join(': ');
      tally.cause ??= error.fileCode === LISTING ? unreadable : unprintable;
    }
  }
}
