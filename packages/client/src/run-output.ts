export interface Progress {
  jobsSeen: number;
  jobsEnded: number;
  connects: number;
  machineSeconds: number;
}

/** Receives the output of a run. The text may contain any characters from the user's files. */
export interface RunOutput {
  /** Paper is fetched only while this is true. */
  readonly wantsPaper: boolean;
  /** The reason why paper could not be written, if a write has failed. */
  readonly outputFailure?: string;
  /** Writes printer output. Resolves when the destination can take more. */
  paper(text: string): Promise<void>;
  console(text: string): void;
  error(message: string): void;
  /** Shows a message that is not an error. */
  notice(message: string): void;
  progress(progress: Progress): void;
}

export const NO_OUTPUT: RunOutput = {
  wantsPaper: false,
  async paper() {},
  console() {},
  error() {},
  notice() {},
  progress() {},
};
