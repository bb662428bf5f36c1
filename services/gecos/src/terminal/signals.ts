import { InterruptedError } from '@gecos/installation';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** From now on, a request to stop aborts the signal returned, and no longer ends the process. */
export function catchInterrupts(): AbortSignal {
  const controller = new AbortController();
  for (const name of STOP_SIGNALS) process.on(name, () => controller.abort(new InterruptedError(name)));
  return controller.signal;
}

/** Lets a request to stop end the process again. */
export function releaseInterrupts(): void {
  for (const name of STOP_SIGNALS) process.removeAllListeners(name);
}
