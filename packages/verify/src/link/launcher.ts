// How a device is started: as a user's command, or as our own service in this process. Subjects lack `gecos.SITE.`.

export interface RunEvents {
  /** Called when the device has subscribed to the control and the commands of all its units. */
  onReady(): void;
  onMessage(subject: string, payload: Uint8Array): void;
  /** Called when the device has ended, or is being killed for misuse. `cause` follows "it". */
  onEnd(cause: string): void;
}

/** One life of a device, from its start to its kill. */
export interface DeviceRun {
  /** The subjects that it has yet to subscribe to. */
  readonly unheard: readonly string[];
  /** The end of its standard error. */
  readonly lastLines: readonly string[];
  send(subject: string, payload: Uint8Array): void;
  /** Stops the device where it is, and resolves when it no longer changes its files. */
  pause(): Promise<void>;
  resume(): void;
  /** Sends the kill before it returns. Resolves when the device is gone. */
  kill(): Promise<void>;
}

/** A command cannot write any file past `maxFileBytes`. The model is never given such a limit. */
export type Launcher = (folder: string, events: RunEvents, maxFileBytes?: number) => Promise<DeviceRun>;
