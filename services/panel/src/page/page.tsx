// The page as a whole.

import type { Room } from '@gecos/protocol';
import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Inspector } from './inspector.tsx';
import { type Job, Jobs } from './jobs.tsx';
import { useWatch, type Watch } from './link.ts';
import { Faults, Lines } from './logs.tsx';
import { Printers, Typewriter } from './paper.tsx';
import { Choice, Lamp, type Notice, Notify, useOrder } from './parts.tsx';
import { MachineRoom } from './room.tsx';
import { lossOf, type Selection, type Sight } from './state.ts';
import { Timeline } from './timeline.tsx';
import { clockText } from './words.ts';

const NOTICE_MS = 6000;

const SPEEDS = [
  [1, '1968'],
  [10, '10×'],
  [100, '100×'],
  ['max', 'Max'],
] as const;

const OPERATORS = [
  [false, 'Automatic'],
  [true, 'You'],
] as const;

function Page(): JSX.Element {
  const { scene, transfers, trouble } = useWatch();
  const [notice, notify] = useState<Notice>();
  useEffect(() => {
    const timer = setTimeout(() => notify(undefined), notice?.isError ? 2 * NOTICE_MS : NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  const loss = lossOf(scene, trouble);
  const room = scene?.room;
  return (
    <Notify.Provider value={notify}>
      <header class="masthead">
        <h1>
          GE-635 <span>GECOS-III I/O Supervisor</span>
        </h1>
        {scene && <span class="site">site {scene.site}</span>}
        {room && <Console room={room} />}
      </header>
      <div role="alert" class="loss">
        {loss && <Lamp mood="alarm">{loss}</Lamp>}
      </div>
      {scene && room && (
        <Floor key={scene.era} sight={{ ...scene, room }} transfers={transfers} isStale={loss !== undefined} />
      )}
      <output class="notice">{notice && <Lamp mood={notice.isError ? 'alarm' : 'calm'}>{notice.text}</Lamp>}</output>
    </Notify.Provider>
  );
}

function Console({ room }: { room: Room }): JSX.Element {
  const order = useOrder();
  const isListed = SPEEDS.some(([speed]) => speed === room.speed);
  return (
    <>
      <Choice<Room['speed']>
        label="Speed"
        options={isListed ? SPEEDS : [[room.speed, `${room.speed}×`], ...SPEEDS]}
        value={room.speed}
        choose={(speed) =>
          order(
            'settings',
            { speed },
            speed === 'max' ? 'Nothing waits now.' : `The pace is ${speed} times that of 1968.`,
          )
        }
      />
      <Choice
        label="Operator"
        options={OPERATORS}
        value={room.isManual}
        choose={(isManual) =>
          order('settings', { isManual }, `${isManual ? 'You mount' : 'The automatic operator mounts'} the reels now.`)
        }
      />
      <time class="clock" title="Machine time since the boot">
        {clockText(room.machineSeconds)}
      </time>
    </>
  );
}

/** Its key is the era, so a new boot begins with no paper and nothing chosen. */
function Floor({
  sight,
  transfers,
  isStale,
}: {
  sight: Sight;
  transfers: Watch['transfers'];
  isStale: boolean;
}): JSX.Element {
  const [selection, select] = useState<Selection>({});
  const [job, read] = useState<Job>();
  const shared = { sight, transfers, selection, select };
  return (
    <main class={isStale ? 'stale' : ''}>
      <div class="wide">
        <MachineRoom {...shared} />
        <Timeline {...shared} />
        <Printers sight={sight} job={job} leaveJob={() => read(undefined)} />
        {Object.keys(sight.lineCounts).map((unit) => (
          <Lines key={unit} sight={sight} unit={unit} />
        ))}
      </div>
      <div class="narrow">
        <Inspector {...shared} />
        <Jobs jobs={sight.room.jobs} read={read} />
        <Typewriter sight={sight} />
        <Faults sight={sight} />
      </div>
    </main>
  );
}

render(<Page />, document.body);
