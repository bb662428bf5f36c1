export { type Campaign, runCampaign } from './campaign/campaign.ts';
export { failureLines, summaryText } from './campaign/report.ts';
export { runTrial } from './campaign/trial.ts';
export type { UserDecks } from './campaign/user-decks.ts';
export { serveAsWorker } from './campaign/workers.ts';
export { judge } from './judge.ts';
export { drawScenario } from './scenario/scenario.ts';
