// How things stand, from what the processor and the units themselves say.

import type { Room, RoomUnit } from '@gecos/protocol';
import type { Scene } from '../api.ts';
import type { Mood } from './parts.tsx';

/** A scene in which the processor has been heard. */
export type Sight = Scene & { room: Room };

/** What the inspector shows: one of these at most. */
export interface Selection {
  unit?: string;
  service?: string;
  transfer?: number;
}

export interface Selecting {
  selection: Selection;
  select(selection: Selection): void;
}

export const unitsIn = ({ subsystems }: Room): RoomUnit[] => subsystems.flatMap((it) => it.units);

export function unitState({ health, views, room }: Sight, unit: RoomUnit): [Mood, string] {
  const { condition = 'ready' } = views[unit.name] ?? {};
  if (unit.state === 'out-of-service') return ['off', 'out of service'];
  if (health[unit.type] === 'silent') return ['off', 'silent'];
  if (condition !== 'ready') return ['alarm', condition.replace('-', ' ')];
  if (unit.state === 'error') return ['alarm', 'error'];
  if (room.mounts.some((it) => it.unit === unit.name)) return ['alarm', 'wants a reel'];
  if (unit.state === 'busy') return ['active', 'busy'];
  return unit.state === 'waiting' ? ['waiting', 'waiting'] : ['calm', 'ready'];
}

export function healthState({ health }: Scene, service: string): [Mood, string] {
  return health[service] === 'silent' ? ['off', 'silent'] : ['calm', 'up'];
}

/** Why nothing on the page can be trusted to be up to date. */
export function lossOf(scene: Scene | undefined, trouble: string | undefined): string | undefined {
  if (trouble) return `Lost the installation: ${trouble}. Trying again.`;
  if (!scene) return undefined;
  const { health, room } = scene;
  if (health.nats === 'silent') return 'Lost the installation: the NATS server does not answer. Trying again.';
  if (health.processor === 'silent') return 'Lost the installation: the processor does not answer. Trying again.';
  if (room?.state === 'failed') return `The installation has failed: ${room.failure}`;
  return !room || room.state === 'running' ? undefined : `The installation is ${room.state}.`;
}
