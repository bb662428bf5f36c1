// A unit's durable record. Commits go to two files in turn, each with a sequence number and a checksum, so a kill in
// the middle of one leaves the other whole.
//
//   0  "GREC"     4  format version     8  CRC-32 of all that follows     12  length of the JSON
//   16 length of the data               20 sequence number (6 bytes)      26  the JSON, then the data's packed words
//
// Numbers are little-endian. A slot may have an older, longer record's tail after its end.

import { crc32 } from 'node:zlib';
import { packingRoom, unpackWords, type Words, writePacked } from '@gecos/ge600';
import { type Folder, MediaError, type OpenFile } from '@gecos/media';

const MAGIC = 'GREC';
const FORMAT_VERSION = 1;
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
  readonly label: string;
  /** The last record committed, by this process or an earlier one. */
  latest: Committed | undefined;
  private readonly folder: Folder;
  private readonly slots: OpenFile[] = [];
  private readonly unlock: () => void;
  private sequence = 0;

  constructor(folder: Folder, unit: string) {
    this.folder = folder;
    const whole = folder.place('devices', unit);
    this.label = `${whole.label}.record`;
    this.unlock = whole.lock();
    try {
      for (const slot of [0, 1]) this.load(folder.place('devices', `${unit}.record${slot}`).open('write'));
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
    this.slots[sequence % 2].write(new Uint8Array(view.buffer, 0, end), 0);
    this.folder.sync();
    this.sequence = sequence;
    this.latest = record;
  }

  close(): void {
    for (const slot of this.slots) slot.close();
    this.unlock();
  }

  private load(slot: OpenFile): void {
    this.slots.push(slot);
    const bytes = Buffer.alloc(Math.max(slot.size(), RESERVED_BYTES));
    if (slot.read(bytes, 0) === 0) slot.write(bytes, 0);
    if (bytes.toString('latin1', 0, Offset.version) !== MAGIC) return;

    const version = bytes.readUInt32LE(Offset.version);
    if (version > FORMAT_VERSION) {
      throw new MediaError(`${slot.label}: written in format ${version} by a later gecos; use that, or another folder`);
    }
    const jsonEnd = Offset.json + bytes.readUInt32LE(Offset.jsonLength);
    const end = jsonEnd + bytes.readUInt32LE(Offset.dataLength);
    if (end > bytes.length || crc32(bytes.subarray(Offset.jsonLength, end)) !== bytes.readUInt32LE(Offset.checksum)) {
      return;
    }
    const sequence = bytes.readUIntLE(Offset.sequence, SEQUENCE_BYTES);
    if (sequence <= this.sequence) return;
    this.sequence = sequence;
    this.latest = {
      json: bytes.toString('utf8', Offset.json, jsonEnd),
      data: unpackWords(bytes.subarray(jsonEnd, end)),
    };
  }
}
