// The printers' paper, and the operator's typewriter.

import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Job } from './jobs.tsx';
import { fetchPaper, paperLink } from './link.ts';
import { Card, Choice, Lamp, useOrder } from './parts.tsx';
import { type Sight, unitsIn } from './state.ts';

/** How much of each paper the page holds. A download has all of a printer's. */
const SHOWN_BYTES = { printer: 64 * 1024, typewriter: 8 * 1024 };
const RETRY_MS = 1000;

type Range = { unit: string; from: number; to: number };

const tailOf = (unit: string, length: number, most: number): Range => ({
  unit,
  from: Math.max(length - most, 0),
  to: length,
});

/** The text of these ranges, or of the last that could be had. One fetch is under way at a time. */
function usePaper(ranges: readonly Range[]): string {
  const [shown, setShown] = useState({ key: '', text: '', tries: 0 });
  const isFetching = useRef(false);
  const key = JSON.stringify(ranges);
  useEffect(() => {
    if (shown.key === key || isFetching.current) return;
    isFetching.current = true;
    const done = (next: typeof shown): void => {
      isFetching.current = false;
      setShown(next);
    };
    Promise.all(ranges.map(({ unit, from, to }) => (from < to ? fetchPaper(unit, from, to) : ''))).then(
      (texts) => done({ key, text: texts.join(''), tries: 0 }),
      () => setTimeout(() => done({ ...shown, tries: shown.tries + 1 }), RETRY_MS),
    );
  }, [key, shown]);
  return shown.text;
}

/** It follows the end of the text, unless the reader has gone back. */
function Roll({
  name,
  label,
  text,
  follows,
}: {
  name: string;
  label: string;
  text: string;
  follows: boolean;
}): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(follows);
  useLayoutEffect(() => {
    if (box.current && isAtEnd.current) box.current.scrollTop = box.current.scrollHeight;
  }, [text]);
  const onScroll = ({ currentTarget: it }: { currentTarget: HTMLElement }): void => {
    isAtEnd.current = follows && it.scrollHeight - it.scrollTop - it.clientHeight < 20;
  };
  const pages = text.replace(/^\f/, '').split('\f');
  return (
    <div
      ref={box}
      class={`roll ${name}`}
      role="log"
      aria-live="off"
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
      tabIndex={0}
      onScroll={onScroll}
    >
      {pages.map((page, n) => (
        <pre key={n}>{page.replaceAll('\r', '\n')}</pre>
      ))}
    </div>
  );
}

/** A job's paper may be of any length, so only its beginning is shown. */
function beginningOf({ paper }: Job): Range[] {
  let left = SHOWN_BYTES.printer;
  return paper.map(({ unit, from, to }) => {
    const bytes = Math.min(to - from, left);
    left -= bytes;
    return { unit, from, to: from + bytes };
  });
}

export function Printers({
  sight,
  job,
  leaveJob,
}: {
  sight: Sight;
  job: Job | undefined;
  leaveJob(): void;
}): JSX.Element {
  const printers = unitsIn(sight.room).flatMap((it) => (it.type === 'printer' ? it.name : []));
  const [chosen, choose] = useState(printers[0]);
  const length = sight.views[chosen]?.paperBytes ?? 0;
  const text = usePaper(job ? beginningOf(job) : [tailOf(chosen, length, SHOWN_BYTES.printer)]);
  const whole = job?.paper.reduce((sum, { from, to }) => sum + to - from, 0) ?? length;
  const inView = job ? [...new Set(job.paper.map((it) => it.unit))] : [chosen];
  const tools = (
    <>
      {whole > SHOWN_BYTES.printer && <p class="hint">The {job ? 'first' : 'last'} 64 KiB; the download has it all.</p>}
      <Choice
        label="Printer"
        options={printers.map((name) => [name, name] as const)}
        value={job ? undefined : chosen}
        choose={(name) => {
          choose(name);
          leaveJob();
        }}
      />
      {inView.map((unit) => (
        <a key={unit} href={paperLink(unit)} download>
          Download {unit}
        </a>
      ))}
    </>
  );
  return (
    <Card name="printers" title={job ? `Paper of job ${job.snumb}` : 'Paper'} tools={tools}>
      <Roll
        key={job ? `${job.deck} ${job.index}` : chosen}
        name="greenbar"
        label="The printer's paper"
        text={text}
        follows={!job}
      />
    </Card>
  );
}

const ANSWERS: Record<string, string> = { R: 'Retry', A: 'Abort', X: 'Exchange', S: 'Return status' };

export function Typewriter({ sight }: { sight: Sight }): JSX.Element {
  const { console, questions, mounts } = sight.room;
  const order = useOrder();
  const [line, setLine] = useState('');
  const text = usePaper([tailOf(console, sight.views[console]?.paperBytes ?? 0, SHOWN_BYTES.typewriter)]);
  const type = (typed: string): Promise<boolean> => order('line', { line: typed }, `Typed ${typed.toUpperCase()}`);
  const onSubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (await type(line)) setLine('');
  };
  const button = (name: string, typed: string): JSX.Element => (
    <button type="button" key={name} onClick={() => type(typed)}>
      {name}
    </button>
  );
  return (
    <Card name="typewriter" title={`Operator's typewriter · ${console}`}>
      <Roll name="bond" label="The typewriter's paper" text={text.replace(/\n+/g, '\n').replace(/^ +/gm, '')} follows />
      {sight.room.isManual && (
        <ul class="rows asks">
          {questions.map(({ unit, text, choices }) => (
            <li key={unit}>
              <Lamp mood="alarm">{text}</Lamp>
              {button('Ready it', `READY ${unit}`)}
              {choices.map((choice) => button(ANSWERS[choice], `${unit} ${choice}`))}
            </li>
          ))}
          {mounts.map(({ unit, reel }) => (
            <li key={`${unit} ${reel}`}>
              <Lamp mood="alarm">{`${unit} wants reel ${reel}`}</Lamp>
              {button('Mount it', `MOUNT ${unit}`)}
            </li>
          ))}
        </ul>
      )}
      <form onSubmit={onSubmit}>
        <input
          aria-label="A line for the typewriter"
          placeholder="HELP"
          autocomplete="off"
          spellcheck={false}
          value={line}
          onInput={(event) => setLine(event.currentTarget.value)}
        />
        <button type="submit">Type</button>
      </form>
    </Card>
  );
}
