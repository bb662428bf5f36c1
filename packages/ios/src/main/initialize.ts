import type { DeviceType } from '@gecos/devices';
import { channelIndex } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import { initializePunch, punchModule } from '../channels/card-punch.ts';
import { readerModule } from '../channels/card-reader.ts';
import type { ChannelModule } from '../channels/module.ts';
import { paperTapeModule } from '../channels/paper-tape.ts';
import { printerModule } from '../channels/printer.ts';
import { discModule, initializeDisc } from '../channels/storage/disc.ts';
import { drumModule, initializeDrum } from '../channels/storage/drum.ts';
import { tapeModule } from '../channels/tape/module.ts';
import { typewriterModule } from '../channels/typewriter.ts';
import { simulateOnModelB } from '../channels/unit-record.ts';
import { Gate } from '../gate.ts';
import { datanetModule } from '../remote/module.ts';
import type { Host, Ios } from '../supervisor.ts';
import type { Program } from '../tables/program.ts';
import { DeviceSct, type LogicalChannel } from '../tables/sct.ts';

type InitializeChannel = (site: Site, channel: LogicalChannel) => void;

/** How to load each channel module, and what it then does to each of its channels. */
const MODULES: Record<DeviceType, [load: () => ChannelModule, initialize?: InitializeChannel]> = {
  'card-reader': [readerModule, simulateOnModelB],
  'card-punch': [punchModule, initializePunch],
  printer: [printerModule, simulateOnModelB],
  'magnetic-tape': [tapeModule],
  disc: [discModule, initializeDisc],
  drum: [drumModule, initializeDrum],
  'paper-tape': [paperTapeModule],
  typewriter: [typewriterModule],
  'datanet-30': [datanetModule],
};

/** .IIOS: build the configuration tables, and load one copy of each channel module that the site needs. */
export function initializeIos(site: Site, host: Host, gepop: Program): Ios {
  const modules = new Map<DeviceType, ChannelModule>();
  const logicalChannels = site.subsystems.map((subsystem) => {
    const [load, initialize] = MODULES[subsystem.type];
    const module = modules.get(subsystem.type) ?? load();
    modules.set(subsystem.type, module);
    const index = channelIndex(subsystem.channels[0].ioc, subsystem.channels[0].channel);
    const logical: LogicalChannel = {
      index,
      module,
      paths: [],
      devices: site.units.filter((unit) => unit.subsystem === subsystem).map((unit) => new DeviceSct(index, unit)),
      queue: [],
      errorThreshold: subsystem.errorThreshold,
      simulation: undefined,
      angle: 0,
    };
    for (const { ioc, channel } of subsystem.channels) {
      logical.paths.push({ index: channelIndex(ioc, channel), ioc, number: channel, logical, entry: undefined });
    }
    initialize?.(site, logical);
    return logical;
  });

  const devices = logicalChannels.flatMap((channel) => channel.devices);
  return {
    host,
    core: host.core,
    gepop,
    gates: {
      queues: new Gate('.CRQGT'),
      courtesyCalls: new Gate('.CRCCS'),
      dispatcher: new Gate('.CRDSP'),
      gepr: new Gate('.CRGPR'),
      interrupts: new Gate("IOTRM's gate"),
    },
    channels: new Map(logicalChannels.flatMap((channel) => channel.paths).map((path) => [path.index, path])),
    logicalChannels,
    modules: [...modules.values()],
    units: new Map(devices.map(({ unit }) => [unit.name, unit])),
    typewriters: devices.filter(({ unit }) => unit.description.type === 'typewriter'),
    accounting: undefined,
    network: undefined,
  };
}
