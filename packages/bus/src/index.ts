export * from './bus.ts';
export * from './clock.ts';
export * from './event-queue.ts';
export * from './local-bus.ts';
export * from './query.ts';
export * from './real-clock.ts';
export * from './simulated-clock.ts';
export * from './stream-bus.ts';
