// The replies to STATUS, QUEUES, LINES and TIME. A typewriter is slow, so idle units and queues are omitted.

import {
  type Allocator,
  type JobTable,
  type MountRequests,
  type Operator,
  type Peripherals,
  type Platform,
  questionLine,
  type TapeHandlers,
} from '@gecos/executive';
import { bcdText, inSeconds, twoCharacters, Words } from '@gecos/ge600';
import { awaitsSpecial, type DeviceSct, type IoEntry, type Ios, Mode } from '@gecos/ios';
import type { Room } from '@gecos/protocol';

interface DisplaysDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  operator: Operator;
  handlers: TapeHandlers;
  mounts: MountRequests;
  jobs: JobTable;
  allocator: Allocator;
}

export class Displays {
  private readonly deps: DisplaysDependencies;

  constructor(deps: DisplaysDependencies) {
    this.deps = deps;
  }

  statusLines(): string[] {
    const { jobs, allocator, operator, ios, mounts } = this.deps;
    const jobLines = jobs.active.map((job) => {
      const cause = allocator.waitsFor(job);
      const swapped = job.process?.program.isSwapped ? ', SWAPPED OUT' : '';
      const number = jobs.active.some((it) => it !== job && it.snumb === job.snumb) ? ` NO ${job.number}` : '';
      return `JOB ${job.snumb}${number} ${job.report.state}${cause ? ` FOR ${cause}` : ''}${swapped}`;
    });
    return [
      ...(jobLines.length > 0 ? jobLines : ['NO JOBS']),
      ...[...ios.units.values()].flatMap(({ sct }) => this.unitLine(sct)),
      ...mounts.pending.map(({ sct, wanted }) => `*MNT ${sct.unit.name} ${wanted.reel}`),
      ...operator.questions.map(questionLine),
    ];
  }

  queueLines(): string[] {
    const { ios } = this.deps;
    const describe = (entry: IoEntry): string => {
      const state = entry.state === 'linked' && awaitsSpecial(entry) ? 'GESPECED' : entry.state;
      return `${entry.sct.unit.name} ${entry.program.name} ${state}`;
    };
    const lines = ios.logicalChannels.flatMap(({ queue, devices, paths: [{ ioc, number }] }) => {
      const stopped = devices.flatMap(({ stoppedBy }) => (stoppedBy?.state === 'gepr' ? stoppedBy : []));
      const requests = queue.filter((entry) => !entry.isPermanent);
      return [...stopped, ...requests].map((entry) => `IOC ${ioc} CHANNEL ${number}: ${describe(entry)}`);
    });
    return lines.length > 0 ? lines : ['ALL QUEUES ARE EMPTY'];
  }

  callLines(): string[] {
    const lines = connectedLines(this.deps.ios).map(
      (it) => `${it.unit} LINE ${it.number} ${it.station} ${it.mode} ${it.program}`,
    );
    return lines.length > 0 ? lines : ['NO CALLS'];
  }

  /** Returns the channel time that each channel module has counted in its entry points EP7 and EP8. */
  timeLines(): string[] {
    const { ios, platform } = this.deps;
    const seconds = (micros: number): string => inSeconds(micros).toFixed(1);
    const used = ios.modules.filter((module) => module.iocMicros > 0);
    return [
      `UP ${seconds(platform.now())} SECONDS`,
      ...used.map((module) => `${module.deviceName} ${seconds(module.iocMicros)}`),
    ];
  }

  private unitLine(sct: DeviceSct): string[] {
    const { peripherals, handlers, jobs } = this.deps;
    const { name, errors } = sct.unit;
    const owner = jobs.holderOf(sct);
    const reel = handlers.reelOn(sct);
    const facts = [
      !peripherals.isInService(sct) && 'OUT OF SERVICE',
      owner && `JOB ${owner.snumb}`,
      reel && `REEL ${reel.serial} FILE ${sct.tape.files + 1} RECORD ${sct.tape.lost ? 'UNKNOWN' : sct.tape.records}`,
      reel && sct.tape.endOfTape && 'END OF TAPE',
      errors > 0 && `ERRORS ${errors}`,
    ].filter(Boolean);
    return facts.length > 0 ? [`${name} ${facts.join(', ')}`] : [];
  }
}

export function connectedLines(ios: Ios): Room['lines'] {
  return [...(ios.network?.stations.values() ?? [])].map(({ datanet, number, station, mode, name }) => {
    const [modeName] = Object.entries(Mode).find(([, value]) => value === mode) ?? [''];
    return {
      unit: datanet.sct.unit.name,
      number,
      station: twoCharacters(station),
      mode: modeName.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
      program: name ? bcdText(Words.of([name])).trimEnd() : '',
    };
  });
}
