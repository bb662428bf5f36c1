import type { ServiceContext } from '@gecos/bus';
import { startCardPunch } from '@gecos/card-punch';
import { startCardReader } from '@gecos/card-reader';
import { startDatanet } from '@gecos/datanet-30';
import { tcpServer } from '@gecos/datanet-30/node';
import { startDisc } from '@gecos/disc';
import { startDrum } from '@gecos/drum';
import { boundPort, LOOPBACK, type RunningService, type Setup, type StartService } from '@gecos/installation';
import { startIoc } from '@gecos/ioc';
import { startMagneticTape } from '@gecos/magnetic-tape';
import type { Folder } from '@gecos/media';
import { startPaperTape } from '@gecos/paper-tape';
import type { DeviceService } from '@gecos/peripheral';
import { startPrinter } from '@gecos/printer';
import type { Unit } from '@gecos/site';
import { startTypewriter } from '@gecos/typewriter';

function device(start: DeviceService): StartService {
  return (context, { mounts, faults }, folder) => start(context, { folder, mounts, faults });
}

function datanet(context: ServiceContext, setup: Setup, folder: Folder): RunningService {
  const { mounts, faults, host = LOOPBACK, ports: { telnet: port } = {} } = setup;
  const telnet = port === undefined ? port : tcpServer({ host, port });
  const service = startDatanet(context, { folder, mounts, faults, telnet });
  return { ...service, ports: boundPort('telnet', service.listening) };
}

export const PERIPHERALS: Record<Unit['type'] | 'ioc', StartService> = {
  'card-reader': device(startCardReader),
  'card-punch': device(startCardPunch),
  printer: device(startPrinter),
  'magnetic-tape': device(startMagneticTape),
  disc: device(startDisc),
  drum: device(startDrum),
  'paper-tape': device(startPaperTape),
  typewriter: device(startTypewriter),
  'datanet-30': datanet,
  ioc: startIoc,
};
