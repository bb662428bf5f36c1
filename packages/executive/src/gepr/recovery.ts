// The recovery that all devices share. A reissue takes up where the last connect ended, so for most of them trying
// again is all that there is to do.

import { PaperTapeStatus, ReaderStatus, StorageStatus, TapeStatus, TypewriterStatus } from '@gecos/devices';
import { CommonStatus, hasStatus, Major, type Status, statusWord1 } from '@gecos/ge600';
import { NOT_GESPECED, type RecoveryModule, resumeChannel } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import { type Choice, isForsaken } from '../gepop/operator.ts';
import { awaitSpecial, delay, SECOND } from '../system.ts';
import { backUp, exchangeHandler, isNoise } from './tape.ts';
import { answering, type Trouble, VERDICTS, type Verdict } from './trouble.ts';
import { isIndispensable, waitAndRetry, waitsForAnswer, waitsForRoom } from './waiting.ts';

/** Tries without progress, after which the operator is asked or gives up. */
const MAX_TRIES = { alert: 10, distracted: 3, attention: 20, withCause: 2, busy: 40, unanswered: 40 } as const;

/** How long to leave a busy unit whose special interrupts start nothing. */
const BUSY_PAUSE_MICROS = SECOND / 10;

interface Recovery {
  /** Statuses that no retry and no operator can cure. */
  incurable: readonly Status[];
  /** Command rejects that are worth a retry. */
  passing?: readonly Status[];
  /** The channel module starts I/O on a special interrupt. */
  heedsSpecials: boolean;
}

const STORAGE = { incurable: [StorageStatus.badSeekAddress], passing: [StorageStatus.badSequence] };

const RECOVERIES: Record<RecoveryModule, Recovery> = {
  // A bad card has left the reader.
  GP09: { incurable: [ReaderStatus.invalidPunch, ReaderStatus.hopperEmpty], heedsSpecials: true },
  GP11: { incurable: [PaperTapeStatus.noTape], heedsSpecials: false },
  GP12: { incurable: [], heedsSpecials: true },
  GP13: { incurable: [], heedsSpecials: true },
  GP15: { incurable: [], heedsSpecials: true },
  GP17: { ...STORAGE, heedsSpecials: false },
  GP20: { ...STORAGE, heedsSpecials: true },
  GP22: { incurable: [TypewriterStatus.badFormat, TypewriterStatus.messageTooLong], heedsSpecials: true },
  GP30: { incurable: [TapeStatus.writeProtected, TapeStatus.blankTapeOnWrite], heedsSpecials: true },
};

export function* recover(trouble: Trouble, module: RecoveryModule): Task<Verdict> {
  const { entry, tries } = trouble;
  if (trouble.isDamaged) return yield* act(trouble, yield* trouble.askOrAbort(['A', 'S']));
  const isWaiting = !entry.unanswered && tries.waits > 0 && isIndispensable(trouble);
  if (isWaiting || waitsForRoom(trouble)) return yield* waitAndRetry(trouble);
  const verdict = yield* entry.unanswered ? afterSilence(trouble) : afterStatus(trouble, module);
  return verdict === 'abort' && isIndispensable(trouble) ? yield* waitAndRetry(trouble) : verdict;
}

function* afterStatus(trouble: Trouble, module: RecoveryModule): Task<Verdict> {
  const { status1, system, unit } = trouble;
  const { incurable, passing = [], heedsSpecials } = RECOVERIES[module];
  const isAny = (statuses: readonly Status[]): boolean => statuses.some((status) => hasStatus(status1, status));
  const major = statusWord1.major.get(status1);
  if (major === Major.deviceBusy || major === Major.channelBusy) {
    return yield* afterBusy(trouble, heedsSpecials && major === Major.deviceBusy);
  }
  if (system.outages.hasFailed(unit)) return 'abort';
  if (isAny(incurable)) return yield* act(trouble, yield* trouble.askOrAbort(['A', 'S']));
  if (statusWord1.powerOff.get(status1) || major === Major.attention) return yield* afterAttention(trouble);
  if (major === Major.dataAlert || isAny([CommonStatus.commandParity, ...passing])) return yield* afterAlert(trouble);
  return yield* act(trouble, yield* trouble.askOrAbort(['A', 'S']));
}

function* act(trouble: Trouble, choice: Choice): Task<Verdict> {
  return choice === 'X' ? yield* exchangeHandler(trouble) : VERDICTS[choice];
}

const choicesFor = ({ isTape }: Trouble): Choice[] => (isTape ? ['R', 'A', 'X', 'S'] : ['R', 'A', 'S']);

/** The same connect is sent again, so it takes effect once whether or not it has already. */
function* afterSilence(trouble: Trouble): Task<Verdict> {
  const { system, entry, tries, unit } = trouble;
  if (waitsForAnswer(trouble)) {
    trouble.tellWait();
    tries.unanswered = 0;
    const choice = system.operator.isAutomatic ? 'R' : yield* trouble.ask(['R', 'A'], () => answering('R'));
    if (choice === 'R') return 'reissue';
  } else if (system.peripherals.isInService(entry.sct)) {
    if (++tries.unanswered === 1) trouble.tell('REISSUED');
    if (!system.room.isSilent(unit) && tries.unanswered <= MAX_TRIES.unanswered) return 'reissue';
    if ((yield* trouble.askOrAbort(['R', 'A'])) === 'R') return 'reissue';
    if (isForsaken(entry)) return 'abort';
    trouble.takeOutOfService();
  }
  trouble.detail = `${unit} does not answer`;
  entry.sct.tape.lost = true;
  return 'abort';
}

function* afterBusy(trouble: Trouble, awaitsSpecial: boolean): Task<Verdict> {
  const { system, entry, tries } = trouble;
  if (++tries.busy > MAX_TRIES.busy) return yield* act(trouble, yield* trouble.askOrAbort(choicesFor(trouble)));
  if (!awaitsSpecial) {
    yield delay(system.room, BUSY_PAUSE_MICROS);
    return 'reissue';
  }
  entry.afterSpecial = entry.sct.unit.specialsAtStatus;
  spawn(awaitSpecial(system, entry.sct.unit), (hasCome) => {
    if (hasCome || entry.state !== 'linked') return;
    entry.afterSpecial = NOT_GESPECED;
    resumeChannel(system.ios, entry.sct);
  });
  return 'reissue';
}

function* afterAttention(trouble: Trouble): Task<Verdict> {
  const { system, tries, unit, cause, isTape } = trouble;
  // A cause comes from a file that cannot be used, and that seldom mends itself.
  const isWorthTrying = ++tries.attention <= (cause ? MAX_TRIES.withCause : MAX_TRIES.attention);
  function* automatic(): Task<Choice> {
    if (!isWorthTrying) return 'A';
    if ((yield* system.room.act(unit, { do: 'ready' })).error === undefined) return 'R';
    if (isTape) return 'X';
    trouble.takeOutOfService();
    return 'A';
  }
  return yield* act(trouble, yield* trouble.ask(choicesFor(trouble), automatic));
}

function* afterAlert(trouble: Trouble): Task<Verdict> {
  const { tries, status1, module } = trouble;
  const isDistracted = module.type === 'typewriter' && hasStatus(status1, TypewriterStatus.operatorDistracted);
  let choice: Choice = 'R';
  if (++tries.alert > (isDistracted ? MAX_TRIES.distracted : MAX_TRIES.alert)) {
    if (isNoise(trouble)) {
      trouble.tell('SKIPPED AS NOISE');
      tries.alert = 0;
      return 'reissue';
    }
    choice = yield* trouble.askOrAbort(choicesFor(trouble));
  }
  if (choice === 'R' || choice === 'X') {
    if (!(yield* backUp(trouble))) return 'abort';
  }
  return yield* act(trouble, choice);
}
