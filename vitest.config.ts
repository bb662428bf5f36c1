import { configDefaults, defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // A bound on a hang, not a measure of speed: cluster tests start a dozen processes on a small machine.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Vitest would leave one core idle, which on a small machine is half of it.
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['{packages,services}/*/src/**/*.test.ts', 'scripts/**/*.test.ts'] },
      },
      {
        // The command is built only if one of these tests is to run.
        extends: true,
        test: {
          name: 'machine',
          include: ['test/**/*.test.ts'],
          exclude: [
            ...configDefaults.exclude,
            ...(process.env.GECOS_CORPUS ? [] : ['test/corpus/**']),
            ...(process.env.GECOS_BROWSER ? [] : ['test/browser/**']),
          ],
          globalSetup: 'test/support/build-command.ts',
        },
      },
    ],
  },
});
