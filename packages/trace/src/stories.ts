// A trace as text: the story of each request, from INOS to STRET.

import type { DeviceType } from '@gecos/devices';
import { channelName, octal } from '@gecos/ge600';
import type { ConnectEvent, InterruptEvent, MachineEvent, RoutineEvent } from './events.ts';
import { commandInWords, dcwInWords, status1InWords, status2InWords } from './in-words.ts';

type Step = RoutineEvent | ConnectEvent | InterruptEvent;

export interface Story {
  request: number;
  program: string;
  /** More than one if GEPR has exchanged a handler. */
  units: string[];
  steps: Step[];
  /** False if the trace ends first. */
  isOver: boolean;
}

/** What the routines are for, where the manual's name does not tell. The rest are a channel module's. */
const PURPOSES: Record<string, string | undefined> = {
  INOS: 'checks the select sequence',
  ITYM: 'types a message',
  LINK: 'queues it',
  LINKF: 'queues it in front',
  LINKR: 'queues it again, in front',
  STIO: 'starts it',
  STIOM: 'starts its next record',
  STGPC: 'starts it after its special interrupt',
  TYPER: 'starts its read again',
  IOTRM: 'takes the interrupt',
  FMTAR: 'writes an error record',
  GSTRT: 'returns the status for GEPR',
  STRET: 'returns the status',
  ABTIO: 'drops the I/O of a program that ends',
};

/** Each story is given when it ends, so only those under way are held. */
export async function* storiesOf(events: AsyncIterable<MachineEvent> | Iterable<MachineEvent>): AsyncGenerator<Story> {
  const open = new Map<number, Story>();
  for await (const event of events) {
    if (!('request' in event) || event.request === undefined) continue;
    const { request, unit } = event;
    const story = open.get(request) ?? { request, program: '', units: [], steps: [], isOver: false };
    open.set(request, story);
    story.steps.push(event);
    if ('program' in event) story.program ||= event.program ?? '';
    if (unit !== undefined && !story.units.includes(unit)) story.units.push(unit);
    if (event.event !== 'routine') continue;
    story.isOver = endsStory(event, story);
    if (story.isOver && open.delete(request)) yield story;
  }
  yield* open.values();
}

function endsStory({ routine, outcome }: RoutineEvent, { program, steps }: Story): boolean {
  if (routine === 'STRET' || (routine === 'ABTIO' && outcome === 'linked')) return true;
  // .MDNET's own entry is linked at the boot and never ends, so that and each of its exchanges is a story by itself.
  if (program !== 'GEPOP') return false;
  return routine === 'LINKR' ? steps.length === 1 : routine === 'RHNDLR' && outcome === 'release-channel';
}

export function storyLines({ request, program, units, steps, isOver }: Story): string[] {
  const [first, last] = [steps[0].at, steps[steps.length - 1].at];
  const span = isOver ? `${((last - first) / 1000).toFixed(1)} ms` : 'not over when the trace ends';
  const type = steps.find((it) => it.event === 'connect')?.type;
  const lines = steps.flatMap((step) =>
    stepLines(step, type).map((text, n) => `${(n === 0 ? (step.at / 1e6).toFixed(6) : '').padStart(14)}  ${text}`),
  );
  return [`request ${request}: ${program} on ${units.join(', then ')}, ${span}`, ...lines];
}

function stepLines(step: Step, type: DeviceType | undefined): string[] {
  const heading = (name: string, text: string): string => `${name.padEnd(10)}${text}`;
  const word = (value: number, meaning: string): string => heading('', `${octal(value)}  ${meaning}`);
  if (step.event === 'routine') {
    const known = Object.hasOwn(PURPOSES, step.routine) ? PURPOSES[step.routine] : undefined;
    const purpose = known ?? (/^GP\d+$/.test(step.routine) ? "GEPR's recovery" : 'channel module');
    return [heading(step.routine, `${purpose}: ${step.outcome}`)];
  }
  if (step.event === 'connect') {
    return [
      heading(
        'connect',
        `${step.unit} on ${channelName(step.channel)}${step.issue > 0 ? ', the same connect again' : ''}`,
      ),
      ...step.commands.map((it) => word(it, commandInWords(step.type, it))),
      ...step.dcws.map((it) => word(it, dcwInWords(it))),
    ];
  }
  const { kind, fault, status1, status2 } = step;
  return [
    heading('interrupt', fault === undefined ? kind : `${kind}, struck by an injected ${fault}`),
    ...(status1 === undefined || !type ? [] : [word(status1, status1InWords(type, status1))]),
    ...(status2 ? [word(status2, status2InWords(status2))] : []),
  ];
}
