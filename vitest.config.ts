import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Each worker runs a database process of some 300 MB beside it.
    maxWorkers: Math.min(availableParallelism(), 4),
    // These only end a test that hangs, so they leave room for a slow and busy machine.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
