import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,services}/*/src/**/*.test.ts', '{scripts,test}/**/*.test.ts'],
    // A bound on a hang, not a measure of speed: cluster tests start a dozen processes on a small machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
