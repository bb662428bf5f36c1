// Listens to the messages between the services, for the page of a failure.

import type { RunningInstallation } from '@gecos/installation';
import {
  commandTopic,
  connectTopic,
  controlTopic,
  interruptTopic,
  newsTopic,
  reportTopic,
  statusTopic,
} from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Happening, Recorded } from '../page/recorded.ts';

/** Later messages are left out, so that a run which hangs does not fill the memory. */
const MAX_MESSAGES = 300_000;

/** The recording ends with the installation. */
export function recordMessages({ bus, clock }: RunningInstallation, site: Site, messages: Recorded[]): void {
  const add = (it: Happening): void => {
    if (messages.length < MAX_MESSAGES) messages.push({ ...it, ms: clock.now() });
  };
  bus.subscribe(connectTopic, (connect) => add({ connect }));
  bus.subscribe(statusTopic, (status) => add({ status }));
  bus.subscribe(interruptTopic, (interrupt) => add({ interrupt }));
  bus.subscribe(reportTopic, (report) => add({ report }));
  bus.subscribe(newsTopic, (news) => news.kind === 'fault' && news.strike && add({ strike: news.strike }));
  for (const { name: unit } of site.units) {
    bus.subscribe(commandTopic(unit), (command) => add({ command }));
    bus.subscribe(controlTopic(unit), (control) => add({ control, unit }));
  }
}
