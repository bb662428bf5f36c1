export { Cpu, type Registers } from './cpu.ts';
export type { Fault, Stop } from './machine.ts';
