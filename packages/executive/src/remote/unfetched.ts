// The table of held listings is in core, and goes with the boot. So a clean stop prints them at the site.

import { counted, twoCharacterWord } from '@gecos/ge600';
import { MessageCode, makePat, type Program } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { describeAbort } from '../dispatch/aborts.ts';
import { loadProcess, runProcess } from '../dispatch/life.ts';
import type { Process } from '../dispatch/process.ts';
import { MassInput } from '../files/block-input.ts';
import { assignFile, copyRecords, describeFile, FileProblem } from '../files/records.ts';
import { PrinterOutput } from '../files/unit-output.ts';
import { inMasterMode, type Routine, Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';

const PRINTER = 'PR';
const LISTING = 'LS';

interface Tally {
  printed: number;
  /** Of the first that was not. */
  cause?: string;
}

/** Jobs may fill the rest of core, so it takes that of GEOT, which is halted. Gives the reason if a listing was lost. */
export function* printUnfetched(system: System, geot: Process): Task<string | undefined> {
  const { listings } = system.stations;
  if (listings.length === 0) return undefined;
  const { name } = system.peripherals.printer.unit;
  // First, so that a stop which a silent printer outlasts has told what it was waiting for.
  system.console.tell(
    MessageCode.gepopTy1,
    `${name} GETS ${counted(listings.length, 'listing').toUpperCase()} THAT NO STATION FETCHED`,
  );
  yield* system.settled.until(() => geot.program.outstanding === 0);
  const tally: Tally = { printed: 0 };
  const process = loadProcess(system, {
    name: 'GEOT',
    region: geot.region,
    isEssential: true,
    load: (memory, program) => new Slave(memory, (slave) => printAll(system, slave, program, tally)),
  });
  process.isAwaited = true;
  yield* runProcess(system, process);

  const { printed, cause = process.abort && describeAbort(process.abort) } = tally;
  const lost = counted(listings.length - printed, 'listing');
  return cause && `${lost} that no station fetched could not be printed on ${name}: ${cause}`;
}

function* printAll(system: System, slave: Slave, program: Program, tally: Tally): Routine {
  const { printer } = system.peripherals;
  const input = new MassInput(slave, LISTING);
  const output = new PrinterOutput(slave, PRINTER);
  program.pat.set(twoCharacterWord(PRINTER), makePat(printer));
  for (const listing of system.stations.listings) {
    yield* inMasterMode(system.room.act(printer.unit.name, { do: 'clear' }));
    listing.position = 0;
    assignFile(program, LISTING, listing);
    input.open(yield* describeFile(slave, LISTING));
    try {
      try {
        yield* copyRecords(slave.memory, input, output);
      } finally {
        yield* input.settle();
        yield* output.close();
      }
      tally.printed++;
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      const unreadable = `${listing.sct.unit.name} gave ${system.remarks.explain(listing, error.message)}`;
      const unprintable = [error.message, system.remarks.of(printer.unit.name).cause].filter(Boolean).join(': ');
      tally.cause ??= error.fileCode === LISTING ? unreadable : unprintable;
    }
  }
}
