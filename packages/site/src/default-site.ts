import type { SiteDescription } from './schema.ts';

const named = (...names: string[]): { name: string }[] => names.map((name) => ({ name }));
const on = (...channels: number[]): { channel: number }[] => channels.map((channel) => ({ channel }));

export const DEFAULT_SITE: SiteDescription = {
  subsystems: [
    { type: 'drum', channels: on(0), units: named('DR1') },
    { type: 'disc', channels: on(1), units: named('DS1', 'DS2') },
    { type: 'magnetic-tape', channels: on(2, 3), units: named('MT1', 'MT2', 'MT3', 'MT4', 'MT5', 'MT6') },
    { type: 'card-reader', channels: on(6), units: named('CR1') },
    { type: 'card-reader', channels: on(7), units: named('CR2') },
    { type: 'printer', channels: on(8), units: named('PR1') },
    { type: 'printer', channels: on(9), units: named('PR2') },
    { type: 'card-punch', channels: on(10), units: named('CP1') },
    { type: 'paper-tape', channels: on(11), units: named('PT1') },
    { type: 'datanet-30', channels: on(12), units: named('DN1') },
    { type: 'typewriter', channels: on(15), units: named('TY1') },
  ],
};
