// Turns a connect into the orders for its device: reads the mailboxes and DCWs, and gathers the output into records.

import {
  type CoreExtract,
  commandCount,
  commandWord,
  type DcwList,
  DcwType,
  IocCommand,
  isSeek,
  isWrite,
  NO_WORDS,
  readMailboxes,
  type Step,
  Words,
} from '@gecos/ge600';
import { type Connect, MessageError, type Order } from '@gecos/protocol';

/**
 * The words of core that came with a connect. The processor walks the DCW list just as the IOC does, so the words are
 * in the order in which the IOC needs them.
 */
class ReadAhead {
  private readonly extract: CoreExtract;
  private span = 0;
  private withinSpan = 0;
  private taken = 0;

  constructor(extract: CoreExtract) {
    this.extract = extract;
  }

  /** Consumes the words at an address, and returns their offset in the extract. */
  take(address: number, length: number): number {
    const span = this.extract.spans.at(this.span);
    if (!span || span.address + this.withinSpan !== address || this.withinSpan + length > span.length) {
      throw new MessageError(`readAhead: the words at ${address} are not next`);
    }
    this.withinSpan += length;
    if (this.withinSpan === span.length) {
      this.span++;
      this.withinSpan = 0;
    }
    this.taken += length;
    return this.taken - length;
  }

  gather(list: DcwList): Words {
    if (list.pieces.every(({ type }) => type !== DcwType.iontp)) {
      const first = this.taken;
      for (const { address, length } of list.pieces) this.take(address, length);
      return this.extract.words.view(first, list.words);
    }
    const data = new Words(list.words);
    let at = 0;
    for (const { type, address, length } of list.pieces) {
      if (type !== DcwType.iontp) data.copy(at, this.extract.words, this.take(address, length), length);
      at += length;
    }
    return data;
  }
}

/** A connect's one or two commands as read from the mailboxes, and the order that the device gets for each. */
export interface DecodedConnect {
  steps: Step[];
  orders: Order[];
}

/** Decodes a connect. If its list has a bad DCW, the order holds only the records before that DCW. */
export function gather({ mailboxes, readAhead }: Connect): DecodedConnect {
  const core = new ReadAhead(readAhead);
  const steps = readMailboxes(mailboxes, (address) => readAhead.words.get(core.take(address, 1)));
  const orders = steps.map(({ command, list }): Order => {
    const opcode = commandWord.opcode.get(command);
    if (list) {
      const data = isWrite(opcode) ? core.gather(list) : NO_WORDS;
      return { opcode, count: list.lengths.length, lengths: list.lengths, data };
    }
    if (isSeek(command)) return { opcode, count: 1, lengths: [1], data: Words.of([mailboxes.operand]) };
    const order = { opcode, count: commandCount(command), lengths: [], data: NO_WORDS };
    const isCharacter = commandWord.ioc.get(command) === IocCommand.character;
    return isCharacter ? { ...order, character: commandWord.control.get(command) } : order;
  });
  return { steps, orders };
}
