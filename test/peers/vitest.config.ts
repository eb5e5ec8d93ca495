// Kontor as real processes, and beside programs that other projects wrote: servers, clients, a fuzzer and a browser.
import { defineConfig } from 'vitest/config';
import { onCompiled } from '../support/compiled.js';
import { OF_STORAGE, WITH_PROCESSES } from '../support/suites.js';

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    maxWorkers: 3,
    projects: [
      onCompiled({
        name: 'peers',
        include: ['test/peers/*.test.ts', ...WITH_PROCESSES, ...OF_STORAGE],
        isolate: false,
        testTimeout: 180_000,
        hookTimeout: 180_000,
        expect: { poll: { timeout: 30_000 } },
      }),
    ],
  },
});
