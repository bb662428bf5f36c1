// Finds out whether the reader of standard output has consumed what was written. A write to a pipe succeeds as soon as
// the bytes are in its buffer, and they are lost if the reader then exits.

import { constants, fstatSync, openSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { unlessAborted } from '@gecos/installation';

/** The wait needs a limit, because a reader may not start reading until this command has ended. */
const PATIENCE_MS = 2000;
const PATIENCE_WHEN_STALLED_MS = 10;
const POLL_MS = 1;
/**
 * Where the pipe's buffer cannot be inspected, the reader gets BLIND_WAIT_MS in which to exit, at most once every
 * BLIND_GAP_MS.
 */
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

  /**
   * Waits for the reader to empty the pipe, and returns false if it does not. For a file or a terminal it returns true
   * at once.
   */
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
 * Returns true if the pipe on standard output has unread bytes, or undefined if its read end cannot be opened. Node has
 * no FIONREAD. But Linux can open a pipe's other end, and a socket with an empty read buffer fails with ENOBUFS as soon
 * as there is data, without consuming any.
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
  // Wait two turns, so that the event loop polls for I/O in between.
  await nextTurn();
  await nextTurn();
  const { destroyed } = end;
  end.destroy();
  return destroyed;
}
