// What a job's control cards ask for: its activities, and the units, reels and files that those share.

import type { DeviceType } from '@gecos/devices';
import { CORE_BLOCK_WORDS, MAX_CORE_WORDS } from '@gecos/ge600';
import type { DeviceSct, MassFile } from '@gecos/ios';
import type { SpaceWanted } from '../allocation/space.ts';
import type { ActivityProgram } from '../programs/activities.ts';
import { SECOND } from '../system.ts';
import { type ControlCard, DeckError, fieldsOf, refuseExtraFields, wholeNumber } from './control-card.ts';
import { type FileCard, typesOf } from './file-card.ts';

const MAX_ACTIVITIES = 63;
export const MAX_FILES = 64;
/** `$ LIMITS` counts time in hundredths of an hour. */
const TIME_UNIT_MICROS = 36 * SECOND;

export interface Limits {
  micros: number;
  words: number;
  lines: number;
}

/** A unit or a file that a job has from one activity to the same or a later one. */
export interface Holding {
  line: number;
  /** The activities that have it, counted from 0. Once it has been released, `last` is -1. */
  first: number;
  last: number;
  /** For a whole unit: its type, and the unit or reel if one is named. */
  type?: DeviceType;
  unit?: string;
  serial?: string;
  /** For a file that the allocator is to make. */
  links?: SpaceWanted;
  /** What the job now has. GEIN makes the file of a `$ DATA`. */
  sct?: DeviceSct;
  file?: MassFile;
}

export interface FileUse extends FileCard {
  /** Nothing for SYSOUT and the typewriters, which all jobs share. */
  holding?: Holding;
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
  object?: Holding;
}

export class Plan {
  readonly activities: Activity[] = [];
  readonly holdings: Holding[] = [];
  /** The last use of each file that was saved for a later activity. */
  private saved: FileUse[] = [];
  /** From a `$ LIMITS` before the first activity. */
  private readonly jobLimits: Partial<Limits> = {};

  addActivity(card: ControlCard, program: ActivityProgram): void {
    if (this.activities.length === MAX_ACTIVITIES) {
      throw new DeckError(card.line, `a job has ${MAX_ACTIVITIES} activities at most`);
    }
    this.saved.push(...(this.activities.at(-1)?.files.filter(isSaved) ?? []));
    const activity = { program, line: card.line, limits: program.limits, options: optionsOf(card, program), files: [] };
    this.activities.push(activity);
    this.applyLimits(this.jobLimits);
    program.begin?.(activity, this);
  }

  setLimits(card: ControlCard): void {
    refuseExtraFields(card, 4);
    const [time, core, , lines] = fieldsOf(card);
    const scaled = (field: string, what: string, most: number, k: number): number =>
      field.endsWith('K')
        ? wholeNumber(card, field.slice(0, -1), `${what}, in K,`, 1, Math.floor(most / k)) * k
        : wholeNumber(card, field, what, 1, most);
    const limits: Partial<Limits> = {};
    if (time) limits.micros = wholeNumber(card, time, 'the time, in hundredths of an hour,', 1, 999) * TIME_UNIT_MICROS;
    if (core) limits.words = scaled(core, 'the memory', MAX_CORE_WORDS, CORE_BLOCK_WORDS);
    if (lines) limits.lines = scaled(lines, 'the SYSOUT lines', 999_999, 1000);
    if (this.activities.length === 0) Object.assign(this.jobLimits, limits);
    else this.applyLimits(limits);
  }

  addFile(card: FileCard): FileUse {
    const activity = this.activities.at(-1);
    const refuse = (cause: string): DeckError => new DeckError(card.line, `$ ${card.name}: ${cause}`);
    if (!activity) throw refuse('a file card must follow an activity, such as $ CONVER');
    if (activity.files.length === MAX_FILES) throw refuse(`an activity has ${MAX_FILES} files at most`);
    const same = (key: 'code' | 'designator' | 'serial', what: string): void => {
      const other =
        card[key] && activity.files.find((file) => file[key] === card[key] && (key === 'code' || isSavable(file)));
      if (other) throw refuse(`${what} ${card[key]} is already on line ${other.line}`);
    };
    same('code', 'file code');
    same('serial', 'reel');
    if (isSavable(card)) same('designator', 'logical unit');

    const use = { ...card, holding: this.holdingFor(card, activity, refuse) };
    activity.files.push(use);
    return use;
  }

  private applyLimits(limits: Partial<Limits>): void {
    const activity = this.activities[this.activities.length - 1];
    const { leastWords = activity.program.limits.words } = activity.program;
    activity.limits = {
      ...activity.limits,
      ...limits,
      words: Math.max(leastWords, limits.words ?? activity.limits.words),
    };
  }

  private holdingFor(card: FileCard, activity: Activity, refuse: (cause: string) => DeckError): Holding | undefined {
    const { name, line, unit, serial } = card;
    if (name === 'SYSOUT' || name === 'TYPE') return undefined;
    const index = this.activities.length - 1;
    const earlier = isSavable(card) ? this.takeSaved(card, refuse) : partnerOf(card, activity);
    if (earlier) {
      earlier.last = index;
      earlier.unit ??= unit;
      return earlier;
    }
    const holding: Holding = { line, first: index, last: index };
    if (isMass(card)) {
      const on = unit ?? (typesOf(name).length === 1 ? typesOf(name)[0] : undefined);
      holding.links = { space: 'link', count: card.links, random: card.random, on };
    } else if (name !== 'DATA') {
      const twin = unit && activity.files.find((file) => file.holding?.unit === unit);
      if (twin) throw refuse(`${unit} is already on line ${twin.line}`);
      Object.assign(holding, { type: typesOf(name)[0], unit, serial });
    }
    this.holdings.push(holding);
    return holding;
  }

  /** A reel is found by its serial, if the card gives one, and anything else by its logical unit. */
  private takeSaved(card: FileCard, refuse: (cause: string) => DeckError): Holding | undefined {
    const hasDesignator = (use: FileUse): boolean => !!card.designator && use.designator === card.designator;
    const found = this.saved.find((use) => (card.serial ? use.holding?.serial === card.serial : hasDesignator(use)));
    this.saved = this.saved.filter((use) => use !== found && !hasDesignator(use));
    if (found && card.name !== 'FILE' && isMass(card) !== !found.holding?.type) {
      throw refuse(`${card.designator} was saved by the $ ${found.name} on line ${found.line}`);
    }
    return found?.holding;
  }
}

function optionsOf(card: ControlCard, { options }: ActivityProgram): string[] {
  const given = options ? fieldsOf(card).filter(Boolean) : [];
  const unknown = given.find((it) => !options?.includes(it));
  if (unknown)
    throw new DeckError(card.line, `$ ${card.name}: '${unknown}' is not an option; use ${options?.join(', ')}`);
  return given;
}

const isMass = ({ name }: FileCard): boolean => typesOf(name).some((type) => type === 'disc' || type === 'drum');
const isSavable = (card: FileCard): boolean => card.name === 'TAPE' || isMass(card);
const isSaved = (use: FileUse): boolean => isSavable(use) && (use.disposition === 'S' || use.disposition === 'C');

/** A paper tape unit is a reader and a punch, so one serves a `$ PPTR` and a `$ PPTP`. */
function partnerOf({ name, unit }: FileCard, { files }: Activity): Holding | undefined {
  const other = name === 'PPTR' ? 'PPTP' : name === 'PPTP' ? 'PPTR' : undefined;
  const isAlone = (use: FileUse): boolean => files.filter((file) => file.holding === use.holding).length === 1;
  return files.find((use) => use.name === other && isAlone(use) && (!unit || !use.unit || use.unit === unit))?.holding;
}
