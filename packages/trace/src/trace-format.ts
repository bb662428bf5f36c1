// Events in the Trace Event format, which Perfetto opens: a JSON array with an object on each line. A channel's track
// shows each connect up to its interrupt, and a program's the routines that served it. `args` holds the whole event.

import { channelName, octal, type Word } from '@gecos/ge600';
import { isObject, validateEvent } from './event-validation.ts';
import type { EventPosition, MachineEvent } from './events.ts';

const Process = { channels: 1, programs: 2, units: 3, faults: 4 } as const;

const OPENING = '[\n';

interface Track {
  group: keyof typeof Process;
  name: string;
}

interface Mark {
  track: Track;
  name: string;
  /** The beginning or the end of a slice, or an instant. */
  ph: 'B' | 'E' | 'i';
}

/** These fields hold 36-bit words, and are written in octal. */
const WORD_FIELDS = new Set(['commands', 'dcws', 'status1', 'status2']);

const channelTrack = (index: number): Track => ({ group: 'channels', name: channelName(index) });

function markOf(event: MachineEvent): Mark {
  const instant = (group: Track['group'], track: string, name: string): Mark => ({
    track: { group, name: track },
    name,
    ph: 'i',
  });
  switch (event.event) {
    case 'connect':
      return { track: channelTrack(event.channel), name: `${event.unit} ${event.program}`, ph: 'B' };
    case 'interrupt':
      return { track: channelTrack(event.channel), name: event.kind, ph: 'E' };
    case 'routine':
      return instant('programs', event.program ?? 'GECOS', event.routine);
    case 'special':
      return instant('units', event.unit, 'special interrupt');
    case 'action':
      return instant('units', event.unit, event.action);
    case 'transport':
      return instant('units', event.unit, event.step);
    case 'fault':
      return instant('faults', event.target, event.kind);
    case 'tables':
      return instant('programs', 'GECOS', 'tables');
  }
}

const inOctal = (words: Word | Word[]): unknown => (Array.isArray(words) ? words.map((it) => octal(it)) : octal(words));

/** Formats a trace incrementally: `text` returns what to append to the file for one event. */
export class TraceFormat {
  /** The thread ID of each track, by group and then by name. */
  private readonly tracks = new Map<string, Map<string, number>>();
  private threads = 0;
  private separator = OPENING;

  /** `position` is written as `seq`, so that a restarted processor can find where the trace ends. */
  text(event: MachineEvent, position?: EventPosition): string {
    const { track, name, ph } = markOf(event);
    const { at: ts, event: cat, ...fields } = event;
    const args: Record<string, unknown> = fields;
    for (const key of WORD_FIELDS) if (args[key] !== undefined) args[key] = inOctal(args[key] as Word);
    const pid = Process[track.group];
    const naming = this.trackMetadata(track);
    const tid = this.tracks.get(track.group)?.get(track.name);
    const seq = position && [position.epoch, position.number];
    return naming + this.line({ name, cat, ph, s: ph === 'i' ? 't' : undefined, ts, pid, tid, args, seq });
  }

  /** Takes a whole line of the trace that this one is to continue, and notes the track that it names, if any. */
  follow(line: string): void {
    this.separator = ',\n';
    const entry = /^\{"name":"(process|thread)_name","ph":"M"/.test(line) ? parseLine(line) : undefined;
    const group = Object.keys(Process)[Number(entry?.pid) - 1];
    if (!entry || !group) return;
    const tracks = this.tracks.get(group) ?? new Map();
    this.tracks.set(group, tracks);
    if (entry.name === 'thread_name') tracks.set(entry.args.name, ++this.threads);
  }

  /** The closing bracket. The format makes it optional, so Perfetto also opens a trace that was cut short. */
  get ending(): string {
    return this.separator === OPENING ? '[]\n' : '\n]\n';
  }

  /** Returns the metadata lines that name a track and its group, if they have not been written yet. */
  private trackMetadata({ group, name }: Track): string {
    const pid = Process[group];
    let text = '';
    if (!this.tracks.has(group)) {
      this.tracks.set(group, new Map());
      text += this.line({ name: 'process_name', ph: 'M', ts: 0, pid, tid: 0, args: { name: group } });
    }
    const tracks = this.tracks.get(group) as Map<string, number>;
    if (tracks.has(name)) return text;
    tracks.set(name, ++this.threads);
    return text + this.line({ name: 'thread_name', ph: 'M', ts: 0, pid, tid: this.threads, args: { name } });
  }

  private line(entry: object): string {
    const text = this.separator + JSON.stringify(entry);
    this.separator = ',\n';
    return text;
  }
}

function fromOctal(value: unknown): unknown {
  const wordOf = (it: unknown): Word =>
    typeof it === 'string' && /^[0-7]+$/.test(it) ? Number.parseInt(it, 8) : Number.NaN;
  return Array.isArray(value) ? value.map(wordOf) : wordOf(value);
}

function parseLine(line: string): (Record<string, unknown> & { args: Record<string, unknown> }) | undefined {
  try {
    const entry = JSON.parse(line.trim().replace(/,$/, ''));
    return isObject(entry) && isObject(entry.args) ? { ...entry, args: entry.args } : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the position that a line of a trace was written with. */
export function positionIn(line: string): EventPosition | undefined {
  const [, epoch, number] = /"seq":\[(\d+),(\d+)\]\},?$/.exec(line) ?? [];
  return epoch ? { epoch: Number(epoch), number: Number(number) } : undefined;
}

/** Parses one line of a trace. Returns `frame` for a line with no event: a bracket, or a track's name. */
export function readTraceLine(line: string): MachineEvent | 'frame' | 'damaged' {
  if (/^\[?\]?,?$/.test(line.trim())) return 'frame';
  const entry = parseLine(line);
  if (!entry) return 'damaged';
  const { ph, cat, ts, args } = entry;
  if (ph === 'M') return 'frame';
  for (const key of WORD_FIELDS) if (args[key] !== undefined) args[key] = fromOctal(args[key]);
  return validateEvent(cat, ts, args) ?? 'damaged';
}

/** Returns the events of a trace. It skips a line that is damaged, or was cut short when the process was killed. */
export function readTrace(text: string): MachineEvent[] {
  return text
    .split('\n')
    .map(readTraceLine)
    .filter((it) => typeof it === 'object');
}
