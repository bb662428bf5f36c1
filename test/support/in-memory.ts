// A whole installation that uses nothing of Node: every service, in the simulator, on a Folder in memory.

import { startCardPunch } from '@gecos/card-punch';
import { startCardReader } from '@gecos/card-reader';
import { JobTracker, NO_OUTPUT, submitDecks } from '@gecos/client';
import { startDatanet } from '@gecos/datanet-30';
import { startDisc } from '@gecos/disc';
import { startDrum } from '@gecos/drum';
import { startIoc } from '@gecos/ioc';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { memoryFolder } from '@gecos/media';
import { startPanelBackend } from '@gecos/panel';
import { startPaperTape } from '@gecos/paper-tape';
import { startPrinter } from '@gecos/printer';
import { startProcessor } from '@gecos/processor';
import { startSimulation } from '@gecos/simulator';
import { makeSite } from '@gecos/site';
import { startTypewriter } from '@gecos/typewriter';

const device =
  (start) =>
  (context, { mounts, faults }, folder) =>
    start(context, { folder, mounts, faults });

const services = {
  'card-reader': device(startCardReader),
  'card-punch': device(startCardPunch),
  printer: device(startPrinter),
  'magnetic-tape': device(startMagneticTape),
  disc: device(startDisc),
  drum: device(startDrum),
  'paper-tape': device(startPaperTape),
  typewriter: device(startTypewriter),
  'datanet-30': device(startDatanet),
  ioc: startIoc,
  panel: (context) => startPanelBackend(context, 'panel'),
  processor: (context, setup, folder) => startProcessor(context, { attended: false, ...setup, folder }),
};

/** Runs a deck under a list of faults. Returns each job's outcome, the paper, the strikes and the reels. */
export async function runInMemory(deck, faults = []) {
  const folder = memoryFolder();
  const setup = { site: makeSite(), mounts: [], speed: 'max', faults: { seed: 1, faults }, ports: { panel: 0 } };
  const errors = [];
  const installation = startSimulation(setup, {
    services,
    openFolder: () => folder,
    reportError: (it) => errors.push(it),
  });
  let paper = '';
  const output = {
    ...NO_OUTPUT,
    wantsPaper: true,
    async paper(text) {
      paper += text;
    },
  };
  const decks = [{ name: 'deck', read: () => [new TextEncoder().encode(deck)] }];
  const tracker = new JobTracker(installation.client, decks);
  const submission = { decks, cut: false, output, interrupt: new AbortController().signal };
  await installation.drive(submitDecks(installation, tracker, submission, installation));
  await installation.close();
  const summary = tracker.summary();
  const reels = folder.place('reels').list().sort();
  return { outcomes: summary.jobs.map((it) => it.outcome), paper, strikes: summary.faults.injected, reels, errors };
}
