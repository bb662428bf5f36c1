export { Cpu, type Registers } from './cpu.ts';
export type { CpuFault } from './machine.ts';
