// What must be said about a type of device. A description is plain data, so the panel's page can import it too.

import type { Status, Word } from '@gecos/ge600';

export interface DeviceDescription {
  /** The panel's title for the type, such as `Magnetic tape`. */
  displayName: string;
  /** What a message calls one unit, such as `tape handler`. */
  unitNoun: string;
  /** The trace names a command by its key here: `readBinary` is shown as `read binary`. */
  opcodes: Readonly<Record<string, number>>;
  /** The statuses besides `CommonStatus`. The console, the trace and device scripts name each by its key. */
  statuses: Readonly<Record<string, Status>>;
  /** The names by which GMAP and the library's `slave.io` know the commands. */
  mnemonics: Readonly<Record<string, Mnemonic>>;
  /** The device type code that MME GEFADD returns. It has six bits and is not 0. The values are reconstructed. */
  gefaddCode: number;
  /** The control cards that give a job a file on this type, by name. Several types may share a card. */
  fileCards: Readonly<Record<string, FileCardForm>>;
  site: SiteRules;
  script: ScriptRules;
  /**
   * Only for mass storage, such as the disc and the drum: the words in one block. Many files share a unit of such a
   * type, whereas on any other type a file takes the whole unit.
   */
  storageBlockWords?: number;
  /** The extension of the file that each unit writes in the output folder, such as `.txt` for `PR1.txt`. */
  outputExtension?: string;
  /** The flags that `--mount` accepts for a unit. Leave it out if no file can be mounted. */
  mountFlags?: readonly ('ring' | '7track' | 'cut')[];
  /** The kinds of fault that this type has besides those of every device. */
  extraFaults?: readonly string[];
  /** The label of the panel's button for the `attention` fault. The default is `Attention`. */
  attentionLabel?: string;
}

export interface Mnemonic {
  /** The command word when no number follows the mnemonic. */
  word: Word;
  /**
   * What a number after the mnemonic means, as in `FSR 3`: the `records` of a multirecord command, the `repeats` of a
   * command that moves no data, the `commands` in the select sequence (1 or 2), or the `character` to write.
   */
  operand?: 'records' | 'repeats' | 'commands' | 'character';
}

export interface FileCardForm {
  /** The most fields that the card may have. The first two are the file code and the unit. */
  fields: number;
  /** What a utility such as CONVER may do with the file. */
  access: 'read' | 'write' | 'both';
}

export interface SiteRules {
  /** The type's subsystems in the default site: each one's channel numbers on IOC 0, and its units' names. */
  defaults: readonly { channels: readonly number[]; units: readonly string[] }[];
  /** A subsystem may have several channels and several units. Otherwise it has one of each. */
  isShared?: boolean;
  maxSubsystems?: number;
  /** The keys that a unit has in a site file, besides `name`. */
  unitKeys?: SiteKeys;
  /** The keys that a subsystem has in a site file, besides those of every type. */
  subsystemKeys?: SiteKeys;
}

export type SiteKeys = Readonly<Record<string, SiteKey>>;

/** One key of a site file. It is required unless it has a default or is optional. A list is empty by default. */
export type SiteKey =
  | { kind: 'integer' | 'number'; min: number; max?: number; default?: number; optional?: true }
  | { kind: 'choice'; choices: readonly string[]; default?: string }
  | { kind: 'list'; of: SiteKeys };

export interface ScriptRules {
  /** The commands that a device script can send. The first name is the one that error messages offer. */
  commands: readonly ScriptCommand[];
  /** The words that a read has room for if the script does not say. The default is a storage block, or a full DCW. */
  readWords?: number;
}

export type ScriptCommand = readonly [opcode: number, operand: ScriptOperand, name: string, ...aliases: string[]];

/**
 * What follows a command in a script: nothing, the `room` for a read, the `data` to write, or a `seek` address.
 * `edited` is data whose last word is padded with a code that leaves no mark.
 */
export type ScriptOperand = 'none' | 'room' | 'data' | 'edited' | 'seek';
