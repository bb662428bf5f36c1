// What a job's control cards ask for: its activities, and the units, reels and files that they use.

import type { DeviceType } from '@gecos/devices';
import { DEVICE_CARDS, type DeviceCardName } from '@gecos/devices';
import type { Words } from '@gecos/ge600';
import type { DeviceSct, Ios, MassFile, Program } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Abort } from '../dispatch/aborts.ts';
import type { Process, SlaveCode } from '../dispatch/process.ts';
import type { RemarkLog, UnitRemarks } from '../machine/remarks.ts';
import type { SpaceSpec } from '../resources/storage-space.ts';

export const MAX_FILES = 64;

/** These set bits 6 to 11 of the switch word. */
export const SWITCH_OPTIONS = ['ON1', 'ON2', 'ON3', 'ON4', 'ON5', 'ON6'];

export const FILE_CARDS = [...(Object.keys(DEVICE_CARDS) as DeviceCardName[]), 'DATA', 'SYSOUT'] as const;

export type FileCardName = (typeof FILE_CARDS)[number];

/** Release, save (rewound), dismount, continue (where it stands) and purge. */
export type Disposition = 'R' | 'S' | 'D' | 'C' | 'P';

export interface ParsedFileCard {
  name: FileCardName;
  line: number;
  code: string;
  /** The logical unit designator without its dispositions, by which a later activity finds a saved file. */
  designator?: string;
  disposition: Disposition;
  /** A unit that was asked for by name. */
  unit?: string;
  serial?: string;
  links: number;
  random: boolean;
  /** For `$ DATA`: control cards are data too, up to `$ ENDCOPY`. */
  copy: boolean;
}

/** What an activity runs. The executive knows no program by name. */
export interface ActivityProgram {
  name: string;
  createCode(memory: Words, context: ActivityContext, program: Program): SlaveCode;
  /** For a program that is loaded from the activity's `object` file. Returns false if it has aborted the process. */
  load?(ios: Ios, remarks: RemarkLog, process: Process, context: ActivityContext): Task<boolean>;
  /** For such a program: returns the job's message for an abort after the load. */
  explainAbort?(abort: Abort, process: Process, context: ActivityContext): string;
}

export interface Limits {
  micros: number;
  words: number;
  lines: number;
}

/** A unit or a file that a job has from one activity to the same or a later one. */
export interface JobResource {
  line: number;
  /** The activities that have it, counted from 0. Once it has been released, `last` is -1. */
  first: number;
  last: number;
  /** For a whole unit: its type, and the unit or reel if one is named. */
  type?: DeviceType;
  unit?: string;
  serial?: string;
  /** For a file that the allocator is to make. */
  links?: SpaceSpec;
  /** What the job now has. GEIN makes the file of a `$ DATA`. */
  sct?: DeviceSct;
  file?: MassFile;
}

export interface FileUse extends ParsedFileCard {
  /** Nothing for SYSOUT and the typewriters, which all jobs share. */
  resource?: JobResource;
  /** For data in the deck: the line of its first card. */
  firstLine?: number;
}

export interface Activity {
  program: ActivityProgram;
  line: number;
  limits: Limits;
  options: string[];
  files: FileUse[];
  /** The file that GMAP writes its program on, or that EXECUTE loads it from. */
  object?: JobResource;
}

export interface JobPlan {
  readonly activities: Activity[];
  readonly resources: JobResource[];
}

/** What a utility may know beyond its MMEs, so that its messages can name places. */
export interface ActivityContext {
  job: {
    readonly snumb: string;
    /** The result of the job's last assembly. */
    object: ObjectProgram | undefined;
    /** Returns `file:line` for a line of the deck. */
    place(line: number): string;
    fail(outcome: 'aborted', message: string, abort: string): void;
  };
  activity: Activity;
  unitOf(fileCode: string): string;
  /** The block at which a linked file stands. */
  positionOf(fileCode: string): number;
  takeRemarks(fileCode: string): UnitRemarks;
  /** Adds a line to the execution report. */
  note(text: string): void;
  /** Says that the abort which follows is about this file. */
  blame(fileCode: string): void;
}

/** What an assembly leaves beside its B*. */
export interface ObjectProgram {
  start: number;
  /** The core that it needs, and how much of that is on B*. */
  words: number;
  loaded: number;
  sourceOf(address: number): { line: number; text: string } | undefined;
  placeOf(line: number): string;
}
