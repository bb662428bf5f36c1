export * from './abort.ts';
export * from './errors.ts';
export * from './installation.ts';
export * from './mount-option.ts';
export * from './service-names.ts';
export * from './setup.ts';
export * from './start-service.ts';
