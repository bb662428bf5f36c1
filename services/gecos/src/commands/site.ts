import { descriptionOf, siteText } from '@gecos/site';
import type { Command } from 'commander';
import { siteAt } from '../inputs/site-and-plan.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

const HELP = `
Example:
  gecos site > room.yaml
  gecos run --site room.yaml payroll.job`;

export function defineSite(program: Command, terminal: UserTerminal): void {
  program
    .command('site')
    .description('print the default installation, as a file to edit')
    .option('--site <file>', 'check this file, and print it with its defaults filled in')
    .option('--json', 'print JSON, which --site reads too')
    .option('--quiet', 'only check the file: print nothing but errors')
    .addHelpText('after', HELP)
    .action((options: { site?: string; json?: boolean; quiet?: boolean }) => {
      terminal.mode = options;
      const site = siteAt(options.site);
      if (!terminal.wantsResult) return;
      const json = (): string => `${JSON.stringify(descriptionOf(site), undefined, 2)}\n`;
      return terminal.result(options.json ? json() : siteText(site));
    });
}
