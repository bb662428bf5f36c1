// From a connect to the orders for its device: the mailboxes and DCWs are read, and output is gathered into records.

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

/** The IOC's view of core. Both ends walk the list alike, so its words come in the order in which they are needed. */
class ReadAhead {
  private readonly extract: CoreExtract;
  private span = 0;
  private withinSpan = 0;
  private taken = 0;

  constructor(extract: CoreExtract) {
    this.extract = extract;
  }

  /** Passes over the words at an address, and gives their place in the extract. */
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

export interface Work {
  steps: Step[];
  orders: Order[];
}

/** An order holds only the records before a fault in its list. */
export function gather({ mailboxes, readAhead }: Connect): Work {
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
