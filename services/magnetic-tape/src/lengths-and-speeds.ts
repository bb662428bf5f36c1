// Tape lengths and handler speeds, all reconstructed. Lengths are in frames, at 800 frames to the inch.

const FRAMES_PER_INCH = 800;
const INCHES_PER_SECOND = 150;
const REWIND_INCHES_PER_SECOND = 300;

const inches = (length: number): number => Math.round(length * FRAMES_PER_INCH);

export const feet = (length: number): number => inches(12 * length);

/** Keeps a reel's length in frames an exact integer, whatever a mount asks for. */
export const MAX_REEL_FEET = 1_000_000;

export const MARK_FRAMES = 1;
export const ERASE_FRAMES = inches(8.5);
/** The tape that can still be written beyond the end-of-tape marker. */
export const TRAILER_FRAMES = feet(25);

/** The duration of a command that moves no tape. */
const COMMAND_MICROS = 100;

/** Returns the length of the gap that goes with each record or tape mark. */
export function gapFrames(sevenTrack: boolean): number {
  return inches(sevenTrack ? 0.75 : 0.6);
}

export function motionMicros(frames: number): number {
  return COMMAND_MICROS + Math.round((frames * 1e6) / inches(INCHES_PER_SECOND));
}

export function rewindMicros(frames: number): number {
  return COMMAND_MICROS + Math.round((frames * 1e6) / inches(REWIND_INCHES_PER_SECOND));
}
