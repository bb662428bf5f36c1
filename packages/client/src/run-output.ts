export interface Progress {
  jobsSeen: number;
  jobsEnded: number;
  connects: number;
  machineSeconds: number;
}

/** Where a run's results go. Text may hold a user's characters. */
export interface RunOutput {
  /** Paper is fetched only while this is true. */
  readonly wantsPaper: boolean;
  /** Why paper could not be written. */
  readonly outputFailure?: string;
  /** Resolves when there is room for more. */
  paper(text: string): Promise<void>;
  console(text: string): void;
  error(message: string): void;
  /** Worth knowing, but no error. */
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
