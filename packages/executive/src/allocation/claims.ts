// A claim is a resource that an earlier job will ask for later. A job gets only what is left after those claims. So
// jobs cannot deadlock over units, and they use a reel or a printer in deck order, however fast each job runs.

import type { DeviceType } from '@gecos/devices';
import type { JobResource } from '../jobs/plan.ts';

/** Returns, for each type of device, the most units that these resources need at one time from `fromActivity` on. */
export function peakNeeds(resources: readonly JobResource[], fromActivity: number): Map<DeviceType, number> {
  const peaks = new Map<DeviceType, number>();
  const left = resources.filter((resource) => resource.last >= fromActivity);
  for (const { type, first } of left) {
    if (!type) continue;
    const at = Math.max(first, fromActivity);
    const together = left.filter((other) => other.type === type && other.first <= at && at <= other.last);
    peaks.set(type, Math.max(peaks.get(type) ?? 0, together.length));
  }
  return peaks;
}

export class Claims {
  /** Reels and units that were asked for by name. */
  readonly names = new Set<string>();
  /** True if an earlier job is waiting for core. Later, smaller jobs then get none, so that they cannot starve it. */
  core = false;
  private readonly counts = new Map<DeviceType, number>();

  on(type: DeviceType): number {
    return this.counts.get(type) ?? 0;
  }

  add(resources: readonly JobResource[], fromActivity: number): void {
    for (const [type, peak] of peakNeeds(resources, fromActivity)) {
      const held = resources.filter((resource) => resource.type === type && resource.sct).length;
      this.counts.set(type, this.on(type) + Math.max(peak - held, 0));
    }
    for (const { serial, unit, last } of resources) {
      if (last < fromActivity) continue;
      if (serial) this.names.add(serial);
      if (unit) this.names.add(unit);
    }
  }
}
