// The faults that have struck, and the lines of each DATANET-30.

import type { JSX } from 'preact';
import { Card, Lamp } from './parts.tsx';
import type { Sight } from './state.ts';
import { clockText } from './words.ts';

export function Faults({ sight: { room } }: { sight: Sight }): JSX.Element {
  const waiting = room.armed.filter((it) => it.struck === 0);
  return (
    <Card name="faults" title="Injected faults">
      {waiting.length + room.strikes.length === 0 && (
        <p class="hint">None yet. Each will be listed with its recovery.</p>
      )}
      <ul class="rows">
        {waiting.map(({ number, target, kind }) => (
          <li key={`armed ${number}`}>
            <b>{`${target} ${kind}`}</b>
            <Lamp mood="waiting">armed</Lamp>
          </li>
        ))}
        {room.strikes.toReversed().map(({ number, target, kind, message, atSeconds, recovery, overSeconds }) => (
          <li key={number}>
            <b>{`${target} ${kind}`}</b>
            <Lamp mood={overSeconds === undefined ? 'alarm' : 'calm'}>
              {overSeconds === undefined ? 'struck' : 'over'}
            </Lamp>
            <time>{clockText(atSeconds)}</time>
            <p class="message">{[message, recovery].filter(Boolean).join(': ')}</p>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function Lines({ sight, unit }: { sight: Sight; unit: string }): JSX.Element {
  const count = sight.lineCounts[unit];
  const calls = sight.room.lines.filter((it) => it.unit === unit);
  return (
    <Card name="lines" title={`Lines · ${unit}`} tools={<p class="hint">{`${calls.length} of ${count} in use`}</p>}>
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
    </Card>
  );
}
