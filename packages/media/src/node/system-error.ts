import { getSystemErrorMap } from 'node:util';
import { MediaError, NoRoomError } from '../folder.ts';

const NO_ROOM_CODES: readonly unknown[] = ['ENOSPC', 'EDQUOT', 'EFBIG'];

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** Runs a file system call. A failure becomes a MediaError such as `PR1.txt: no space left on device`. */
export function withLabel<Result>(label: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const { errno, code } = error as NodeJS.ErrnoException;
    if (errno === undefined) throw error;
    const cause = code === 'EISDIR' ? 'it is a folder, not a file' : (getSystemErrorMap().get(errno)?.[1] ?? code);
    throw new (NO_ROOM_CODES.includes(code) ? NoRoomError : MediaError)(`${label}: ${cause}`);
  }
}
