// Two lists: the injected faults, and the lines of a DATANET-30.

import type { JSX } from 'preact';
import { Lamp, PanelCard } from './components.tsx';
import { clockText } from './labels.ts';
import type { RoomSnapshot } from './state.ts';

export function Faults({ snapshot: { room } }: { snapshot: RoomSnapshot }): JSX.Element {
  const waiting = room.armed.filter((it) => it.struck === 0);
  return (
    <PanelCard name="faults" title="Injected faults">
      {waiting.length + room.strikes.length === 0 && (
        <p class="hint">None yet. Each will be listed with its recovery.</p>
      )}
      <ul class="rows">
        {waiting.map(({ number, target, kind }) => (
          <li key={`armed ${number}`}>
            <b>{`${target} ${kind}`}</b>
            <Lamp tone="waiting">armed</Lamp>
          </li>
        ))}
        {room.strikes.toReversed().map(({ number, target, kind, message, atSeconds, recovery, overSeconds }) => (
          <li key={number}>
            <b>{`${target} ${kind}`}</b>
            <Lamp tone={overSeconds === undefined ? 'alarm' : 'calm'}>
              {overSeconds === undefined ? 'struck' : 'over'}
            </Lamp>
            <time>{clockText(atSeconds)}</time>
            <p class="message">{[message, recovery].filter(Boolean).join(': ')}</p>
          </li>
        ))}
      </ul>
    </PanelCard>
  );
}

export function LinesCard({ snapshot, unit }: { snapshot: RoomSnapshot; unit: string }): JSX.Element {
  const count = snapshot.lineCounts[unit];
  const calls = snapshot.room.lines.filter((it) => it.unit === unit);
  return (
    <PanelCard
      name="lines"
      title={`Lines · ${unit}`}
      tools={<p class="hint">{`${calls.length} of ${count} in use`}</p>}
    >
      <div class="jacks" aria-hidden="true">
        {Array.from({ length: count }, (_, n) => (
          <span key={n} class={calls.some((it) => it.number === n + 1) ? 'active' : ''}>
            {n + 1}
          </span>
        ))}
      </div>
      <ul class="rows">
        {calls.map(({ number, station, mode, program }) => (
          <li key={number}>
            <b>{`Line ${number}`}</b>
            {`station ${station}, ${[mode, program].filter(Boolean).join(', ')}`}
          </li>
        ))}
      </ul>
    </PanelCard>
  );
}
