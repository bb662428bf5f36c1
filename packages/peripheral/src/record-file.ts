// A unit's durable record. Each commit goes to two files, one after the other, with a sequence number and a checksum.
// A kill in the middle of one leaves the other whole, and damage to one costs nothing.
//
//   0  "GREC"     4  format version     8  CRC-32 of all that follows     12  length of the JSON
//   16 length of the data               20 sequence number (6 bytes)      26  the JSON, then the data's packed words
//
// Numbers are little-endian. A file may have an older, longer record's tail after its end.

import { crc32 } from 'node:zlib';
import { packingRoom, unpackWords, type Words, writePacked } from '@gecos/ge600';
import { type Folder, ifPossible, MediaError, type OpenFile } from '@gecos/media';

const MAGIC = 'GREC';
const FORMAT_VERSION = 2;
const Offset = { version: 4, checksum: 8, jsonLength: 12, dataLength: 16, sequence: 20, json: 26 } as const;
const SEQUENCE_BYTES = 6;
/** For one unit of a string. */
const LONGEST_UTF8 = 3;

/** Room that is claimed ahead, so that a full disk still leaves a place to record the attention status. */
const RESERVED_BYTES = 4096;

/** Every record of the process is put together here, one at a time. */
let draft = Buffer.allocUnsafeSlow(0);
let view = new DataView(draft.buffer);

function makeDraft(bytes: number): void {
  draft = Buffer.allocUnsafeSlow(bytes);
  view = new DataView(draft.buffer);
  draft.write(MAGIC, 0, 'latin1');
  view.setUint32(Offset.version, FORMAT_VERSION, true);
}

export interface Committed {
  json: string;
  data: Words;
}

export class RecordFile {
  /** Names both files. */
  readonly label: string;
  /** The last record committed, by this process or an earlier one. */
  latest: Committed | undefined;
  /** At the start, a file held something that is not a record. */
  wasDamaged = false;
  /** Why no boot may begin: one of the files claims a later format. */
  laterFormat: string | undefined;
  private readonly folder: Folder;
  /** In the order of writing. The last is sure to hold `latest`. */
  private readonly copies: OpenFile[] = [];
  private readonly unlock: () => void;
  private sequence = 0;

  constructor(folder: Folder, unit: string) {
    this.folder = folder;
    const whole = folder.place('devices', unit);
    this.label = `${whole.label}.record0 and ${unit}.record1`;
    this.unlock = whole.lock();
    try {
      for (const copy of [0, 1]) this.load(folder.place('devices', `${unit}.record${copy}`).open('write'));
      if (this.laterFormat && !this.latest) throw new MediaError(this.laterFormat);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  commit(record: Committed): void {
    const { json, data } = record;
    const room = Offset.json + LONGEST_UTF8 * json.length + packingRoom(data.length);
    if (room > draft.length) makeDraft(2 * room);
    const jsonEnd = Offset.json + draft.write(json, Offset.json);
    const end = writePacked(data, view, jsonEnd);
    const sequence = this.sequence + 1;
    view.setUint32(Offset.jsonLength, jsonEnd - Offset.json, true);
    view.setUint32(Offset.dataLength, end - jsonEnd, true);
    view.setUint32(Offset.sequence, sequence, true);
    view.setUint16(Offset.sequence + 4, sequence / 2 ** 32, true);
    const checked = new Uint8Array(view.buffer, Offset.jsonLength, end - Offset.jsonLength);
    view.setUint32(Offset.checksum, crc32(checked), true);

    // The medium must be safe before the record that speaks of it.
    this.folder.sync();
    const bytes = new Uint8Array(view.buffer, 0, end);
    const [first, second] = this.copies;
    first.write(bytes, 0);
    this.folder.sync();
    this.sequence = sequence;
    this.latest = record;

    // The commit stands from here on. If the second file fails, the next commit has to begin with it.
    this.copies.reverse();
    ifPossible(() => {
      second.write(bytes, 0);
      this.folder.sync();
    });
  }

  close(): void {
    for (const copy of this.copies) copy.close();
    this.unlock();
  }

  private load(copy: OpenFile): void {
    this.copies.unshift(copy);
    const bytes = Buffer.alloc(Math.max(copy.size(), RESERVED_BYTES));
    if (copy.read(bytes, 0) === 0) copy.write(bytes, 0);
    const isOurs = bytes.toString('latin1', 0, Offset.version) === MAGIC;
    const version = bytes.readUInt32LE(Offset.version);
    if (isOurs && version > FORMAT_VERSION) {
      this.laterFormat = `${copy.label}: written in format ${version} by a later gecos; use that, or another folder`;
      return;
    }
    const jsonEnd = Offset.json + bytes.readUInt32LE(Offset.jsonLength);
    const end = jsonEnd + bytes.readUInt32LE(Offset.dataLength);
    const checksum = bytes.readUInt32LE(Offset.checksum);
    if (!isOurs || end > bytes.length || crc32(bytes.subarray(Offset.jsonLength, end)) !== checksum) {
      this.wasDamaged ||= bytes.some(Boolean);
      return;
    }
    const sequence = bytes.readUIntLE(Offset.sequence, SEQUENCE_BYTES);
    if (sequence <= this.sequence) return;
    this.copies.reverse();
    this.sequence = sequence;
    this.latest = {
      json: bytes.toString('utf8', Offset.json, jsonEnd),
      data: unpackWords(bytes.subarray(jsonEnd, end)),
    };
  }
}
