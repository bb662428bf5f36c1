// .MDNET as a channel module.

import { DatanetStatus } from '@gecos/devices';
import { asksForStatus } from '../channels/common.ts';
import type { ChannelModule } from '../channels/module.ts';
import { linkReissued } from '../main/link.ts';
import { masterLimits } from '../main/pointers.ts';
import type { Ios } from '../supervisor.ts';
import { IoEntry } from '../tables/entry.ts';
import { handleRemoteInterrupt } from './interrupt.ts';
import { abandonRemote, LOST_INTERRUPT_SECONDS, recoverRemote } from './recovery.ts';
import { selectExchange } from './select.ts';
import { DATANET_AREA_WORDS, Datanet, Network, type RemotePrograms } from './tables.ts';

export function datanetModule(): ChannelModule {
  return {
    type: 'datanet-30',
    routines: { interrupt: 'RHNDLR', request: 'DNIO', select: 'D30SEL', error: 'GEEPR' },
    interrupt: handleRemoteInterrupt,
    // Whatever keeps the channel busy ends by looking for something to read.
    special: (_ios, { devices: [sct], paths: [path] }) =>
      path.entry || sct.datanet?.isTimingOut ? 'no-action' : 'start-io',
    // DNIO: GEINOS is only for the system to ask the status. All else goes by GEROUT.
    request: (command, _second, program) => ({
      action: program.essential && asksForStatus(command) ? 'force-override' : 'illegal',
    }),
    select: selectExchange,
    error: recoverRemote,
    abandon: abandonRemote,
    lostInterruptMs: LOST_INTERRUPT_SECONDS * 1000,
    allowsMultirecord: false,
    deviceName: 'D30',
    typesCommand: true,
    iocMicros: 0,
    routineStatuses: [DatanetStatus.intermediate],
  };
}

/** .IDNET: give each DATANET-30 its part of the hard core, and its entry of GEPOP's. */
export function initializeNetwork(
  ios: Ios,
  programs: RemotePrograms,
  reserveHardCore: (words: number) => number,
): void {
  const channels = ios.logicalChannels.filter(({ module }) => module.type === 'datanet-30');
  const datanets = channels.map(({ devices: [sct] }) => {
    const own = new IoEntry(ios.gepop);
    own.sct = sct;
    own.limits = masterLimits(ios.core);
    sct.datanet = new Datanet(sct, ios.core, reserveHardCore(DATANET_AREA_WORDS), own);
    return sct.datanet;
  });
  ios.network = new Network(datanets, programs);
  for (const { own } of datanets) linkReissued(ios, own);
}
