import { UsageError } from '@gecos/installation';

/** Checks the `--command` of a device test, which starts the device on a private server. */
export function checkCommand({ command, nats }: { command?: string; nats?: string }): void {
  if (command === undefined) return;
  if (!command.trim() || command.includes('\0'))
    throw new UsageError("--command needs a shell command, such as 'python3 printer.py'");
  if (nats !== undefined) throw new UsageError('--command starts the device on a server of its own; leave out --nats');
}
