// One HTML page that shows a failure: the violations, the faults, the difference in the medium, and the messages
// between the services as a sequence diagram. It has no script, and needs no other file.

import { counted } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { Difference } from '../checkers/compare.ts';
import type { Violation } from '../judge.ts';
import { type ChosenRow, chooseSteps } from './choose-steps.ts';
import { diffRows } from './diff.ts';
import { type Html, html } from './html.ts';
import type { Recorded } from './recorded.ts';
import { type Step, stepsOf } from './steps.ts';
import { STYLE } from './style.ts';

export interface ShownFailure {
  seed: number;
  site: Site;
  isCluster: boolean;
  /** False if no rerun failed, so that the page shows the first run, from its trace. */
  hasRepeated: boolean;
  violations: Violation[];
  planned: number;
  /** The faults that are left after shrinking, as lines of a plan. */
  faults: string[];
  replay: string;
  messages: readonly Recorded[];
}

const MAX_VIOLATIONS = 12;
const MAX_MEDIA = 3;
const MAX_FAULTS = 60;
const RECORD_COLUMNS = 48;
const REPLAY_PIECE = /.{1,1000}/gsu;

const more = (count: number): Html | false => count > 0 && html`<li class="faint">and ${count} more</li>`;

export function failurePage(failure: ShownFailure): string {
  const { seed, site, isCluster, hasRepeated, violations, planned, faults, replay, messages } = failure;
  const differences = violations.flatMap(({ difference }) => difference ?? []);
  const media = differences.filter((it, at) => differences.findIndex(({ medium }) => medium === it.medium) === at);
  const steps = stepsOf(messages, site);
  const { units, rows } = chooseSteps(steps, violations.find((it) => it.difference) ?? violations[0], site);
  const run = hasRepeated
    ? `This is the smallest run that failed, ${isCluster ? 'on a cluster' : 'embedded'}.`
    : 'The failure did not come again, so this is the first run, with only the messages that its trace has.';
  const clock = !hasRepeated ? 'machine time' : isCluster ? 'real time' : 'simulated time';
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Seed ${seed} failed · gecos chaos</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Seed ${seed} failed</h1>
<p class="faint">${run}</p>
<ul class="violations">
${violations.slice(0, MAX_VIOLATIONS).map(({ checker, message }) => html`<li><b>${checker}</b> ${message}</li>\n`)}
${more(violations.length - MAX_VIOLATIONS)}
</ul>
<h2>Faults</h2>
<p>${faults.length > 0 ? `It needs ${faults.length} of its ${counted(planned, 'fault')}.` : 'It fails with no fault at all.'}</p>
<ul class="plan">
${faults.slice(0, MAX_FAULTS).map((line) => html`<li>${line.trim()}</li>\n`)}
${more(faults.length - MAX_FAULTS)}
</ul>
<p>Replay the seed with:</p>
<pre class="command">${replay.match(REPLAY_PIECE) ?? []}</pre>
${media.slice(0, MAX_MEDIA).map(differenceSection)}
<h2>Messages</h2>
<p class="faint">The messages${units.length > 0 && ` of ${units.join(', ')}`} around the violation and the faults, as they passed
on the bus. Times are seconds of ${clock}. A <span class="key repeat">dashed</span> arrow is a repeat, and a <span class="key suspect">marked</span> one has the line or
the connect that is wrong.</p>
${diagram(rows, steps.at(0)?.ms ?? 0)}
</body>
</html>
`.source;
}

const SIGNS = { same: '', extra: '+', missing: '−' };

function differenceSection(difference: Difference): Html {
  const rows = diffRows(difference).map((row) => {
    if (!row) return html`<tr class="faint"><td></td><td></td><td></td><td>⋮</td></tr>\n`;
    const { change, expected, found, text } = row;
    const shown = text.replaceAll('\f', '␌').replaceAll('\r', '␍');
    return html`<tr class="${change}"><td>${expected}</td><td>${found}</td><td>${SIGNS[change]}</td><td>${shown}</td></tr>\n`;
  });
  return html`<h2>The difference in ${difference.medium}</h2>
<p class="faint">A line with <span class="key extra">+</span> should not be there, and one with
<span class="key missing">−</span> is missing. The numbers count the lines that were compared.</p>
<div class="wide"><table>
<tr><th>expected</th><th>found</th><th></th><th></th></tr>
${rows}</table></div>
`;
}

function diagram(rows: ChosenRow[], startMs: number): Html {
  const steps = rows.flatMap((row) => (typeof row === 'number' ? [] : row.step));
  const lanes = [...new Set(['processor', 'ioc', ...steps.flatMap(({ from, to }) => (from ? [from, to] : []))])];
  // Each lane has two columns of the grid, with its line between them. The first column has the time.
  const lineOf = (lane: string): number => 3 + 2 * lanes.indexOf(lane);
  const drawn = rows.map((row) => {
    if (typeof row === 'number') return html`<li class="gap"><span>${counted(row, 'message')} left out</span></li>\n`;
    const { step, times, isSuspect } = row;
    const time = html`<time>${((step.ms - startMs) / 1000).toFixed(3)}</time>`;
    const label = html`<b>${step.text}</b> ${step.isRepeat ? repeatText(step, times) : [step.detail, recordsText(step)]}`;
    if (step.from === undefined) return html`<li>${time}<div class="fault">${label}</div></li>\n`;
    const [from, to] = [lineOf(step.from), lineOf(step.to)];
    const classes = ['arrow', from < to ? 'right' : 'left', step.isRepeat && 'repeat', isSuspect && 'suspect'];
    const place = `grid-column:${Math.min(from, to)}/${Math.max(from, to)}`;
    const title = `${step.from} to ${step.to}`;
    return html`<li>${time}<div class="${classes.filter(Boolean).join(' ')}" style="${place}" title="${title}">${label}</div></li>\n`;
  });
  const heads = lanes.map((lane) => html`<b style="grid-column:${lineOf(lane)}">${lane}</b>`);
  const lines = lanes.map((lane) => html`<i style="grid-column:${lineOf(lane)}"></i>`);
  const columns = `--columns:4.5rem 3rem repeat(${2 * lanes.length - 2},minmax(6rem,1fr)) 4rem`;
  return html`<div class="diagram" style="${columns}">
<div class="lines">${lines}</div>
<div class="lanes">${heads}</div>
<ol>
${drawn}</ol>
</div>`;
}

const repeatText = ({ detail }: Step, times: number): string =>
  [detail, times > 1 ? `${times} more times` : 'again'].filter(Boolean).join('; ');

/** Shows the first and the last record that a command writes. */
function recordsText({ records = [] }: Step): Html[] {
  const ends = records.length > 1 ? [records[0], `${records.length > 2 ? '… ' : ''}${records.at(-1)}`] : records;
  return ends.map((it) => html`<code>${it.length > RECORD_COLUMNS ? `${it.slice(0, RECORD_COLUMNS)}…` : it}</code>`);
}
