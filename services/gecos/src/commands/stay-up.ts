// An installation that runs until it is told to stop, and keeps the book of everyone's jobs.

import { DEFAULT_PATIENCE_MS } from '@gecos/bus';
import {
  askFaults,
  Conversation,
  type JobBook,
  type RunResult,
  salvage,
  Typist,
  takeStock,
  Watcher,
} from '@gecos/client';
import { type Hosting, host } from '@gecos/client/node';
import {
  type Installation,
  InstallationError,
  InterruptedError,
  panelAddress,
  StoppedError,
} from '@gecos/installation';
import { stackQuery } from '@gecos/protocol';
import { openKeyboard } from '../terminal/keyboard.ts';
import { catchInterrupts } from '../terminal/signals.ts';
import type { Terminal } from '../terminal/terminal.ts';

/** One Ctrl-C or hang-up often arrives twice, so only a later signal cuts the stop short. */
const SLOW_STOP_MS = 2000;
const LONGEST_STOP_MS = 60_000;

interface Stay extends Hosting {
  terminal: Terminal;
  interrupt: AbortSignal;
}

export function stayUp(stay: Stay): Promise<RunResult> {
  return host(stay, (installation, book) => attend(installation, book, stay));
}

async function attend(installation: Installation, book: JobBook, { setup, terminal, interrupt }: Stay): Promise<void> {
  const conversation = new Conversation(installation, interrupt, (news) => {
    if (news.kind === 'job') book.addDeck(news.job.deck, news.job.source.replace(/:\d+$/, ''));
    if (news.kind === 'deck' && news.name !== undefined) book.addDeck(news.deck, news.name);
    book.noteNews(news);
  });
  // A processor that has died aborts the line, so silence alone is no reason to end.
  conversation.waitOutSilence(Number.POSITIVE_INFINITY, terminal);
  const typist = new Typist(conversation, terminal, setup.speed);
  const watcher = new Watcher(conversation, {
    console: (text) => typist.see(text),
    report: (report) => {
      book.report = report;
    },
  });

  async function serve(): Promise<void> {
    const ports = await installation.ports;
    const { reader, console } = await watcher.awaitBoot();
    // A deck that is still in the hopper at the stop has made no news.
    installation.bus.subscribe(stackQuery(reader).topic, ({ question }) => {
      if (question.last) book.addDeck(question.deck, question.name);
    });
    installation.announce(ports);
    if (ports.panel) terminal.notice(`the panel is at ${panelAddress(setup, ports)}`);
    if (ports.telnet) terminal.notice(`terminals call with: telnet ${setup.host} ${ports.telnet}`);
    terminal.notice(`up in ${setup.out}; type HELP for the operator's commands, or Ctrl-C to stop`);
    const keyboard = openKeyboard(terminal, console);
    const watching = watcher.watch();
    await Promise.race([watching, typist.typeAll(console, keyboard).then(() => watching)]).finally(keyboard.close);
  }

  const takeAllStock = (): Promise<void> => takeStock(conversation, book).then(() => askFaults(conversation, book));

  try {
    await serve().catch((error) => {
      if (!(error instanceof InterruptedError || error instanceof StoppedError)) throw error;
    });
    conversation.waitOutSilence(DEFAULT_PATIENCE_MS);
    await stopCleanly(conversation, watcher, terminal);
    await takeAllStock();
  } catch (error) {
    await salvage(conversation, () => takeAllStock().then(() => watcher.copyConsole()));
    throw error;
  } finally {
    conversation.close();
  }
}

async function stopCleanly(conversation: Conversation, watcher: Watcher, terminal: Terminal): Promise<void> {
  const cutShort = new AbortController();
  const giveUp = (why: string): void => cutShort.abort(new InstallationError(`${why}; the accounts may lack records`));
  const timers = [
    setTimeout(() => giveUp(`the installation did not stop in ${LONGEST_STOP_MS / 1000} seconds`), LONGEST_STOP_MS),
    setTimeout(() => {
      catchInterrupts().addEventListener('abort', () => giveUp('the stop was cut short'));
      terminal.notice('still stopping; another Ctrl-C gives up');
    }, SLOW_STOP_MS),
  ];
  conversation.heed(cutShort.signal);
  try {
    await watcher.stop();
  } finally {
    for (const timer of timers) clearTimeout(timer);
  }
}
