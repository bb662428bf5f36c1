// Whether the reader of standard output has taken what was written. A write to a pipe succeeds as soon as the bytes are
// in its buffer, and they are lost if the reader then leaves.

import { constants, fstatSync, openSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { unlessAborted } from '@gecos/installation';

/** The wait has to end: a reader may start to read only when the command has ended. */
const PATIENCE_MS = 2000;
const PATIENCE_WHEN_STALLED_MS = 10;
const POLL_MS = 1;
/** Where the buffer cannot be seen, a reader gets this long to leave, but not for each of many listings in a row. */
const BLIND_WAIT_MS = 100;
const BLIND_GAP_MS = 1000;

export class PipeWatch {
  private readonly interrupt: AbortSignal;
  private readonly stats = fstatSync(process.stdout.fd);
  private isStalled = false;
  private blindWaitDueMs = 0;

  constructor(interrupt: AbortSignal) {
    this.interrupt = interrupt;
  }

  /** Waits for the reader to empty the pipe. False if it does not. A file or a terminal has no reader to wait for. */
  async drains(): Promise<boolean> {
    if (!this.stats.isFIFO() && !this.stats.isSocket()) return true;
    const deadlineMs = performance.now() + (this.isStalled ? PATIENCE_WHEN_STALLED_MS : PATIENCE_MS);
    let unread = await hasUnread();
    for (; unread && performance.now() < deadlineMs; unread = await hasUnread()) await this.wait(POLL_MS);
    if (unread === undefined && performance.now() >= this.blindWaitDueMs) {
      this.blindWaitDueMs = performance.now() + BLIND_GAP_MS;
      await this.wait(BLIND_WAIT_MS);
    }
    this.isStalled = unread === true;
    return !this.isStalled;
  }

  private wait(ms: number): Promise<void> {
    return unlessAborted(sleep(ms), this.interrupt);
  }
}

/**
 * Node has no FIONREAD. But Linux can open a pipe's other end, and a socket with no room to read into fails with ENOBUFS
 * as soon as there is something to read, and takes none of it. Returns undefined where that end cannot be opened.
 */
async function hasUnread(): Promise<boolean | undefined> {
  let fd: number;
  try {
    fd = openSync(`/proc/self/fd/${process.stdout.fd}`, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
  const onread = { buffer: Buffer.alloc(0), callback: () => true };
  const end = new Socket({ fd, writable: false, onread } as SocketConstructorOpts).on('error', () => {});
  // The event loop polls between one turn and the next.
  await nextTurn();
  await nextTurn();
  const { destroyed } = end;
  end.destroy();
  return destroyed;
}
