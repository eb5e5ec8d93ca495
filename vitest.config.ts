import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { onCompiled } from './test/support/compiled.js';
import { SLOW, WITH_PROCESSES } from './test/support/suites.js';

const FILES = readdirSync('test')
  .filter((folder) => folder !== 'peers')
  .flatMap((folder) =>
    readdirSync(`test/${folder}`, { recursive: true, encoding: 'utf8' }).map((name) => `test/${folder}/${name}`),
  )
  .filter((file) => file.endsWith('.test.ts'));
const using = (pattern: RegExp): string[] => FILES.filter((file) => pattern.test(readFileSync(file, 'utf8')));

/** They replace a module that the product imports, or give it one of their own to run. */
const ON_SOURCE = using(/vi\.mock\(|runParser/);
/** They change the environment or the working folder. */
const ISOLATED = using(/vi\.stubEnv\(|process\.chdir\(/).filter((file) => !ON_SOURCE.includes(file));
const ELSEWHERE = [
  'test/peers/**',
  ...WITH_PROCESSES,
  ...(process.env.TEST_DATABASE_URL || process.env.SLOW ? [] : SLOW),
];

// These only end a test that hangs, so they leave room for a slow and busy machine.
const PATIENCE = { testTimeout: 60_000, hookTimeout: 120_000, expect: { poll: { timeout: 30_000 } } };

/** As in `kontor start`: V8 would spend a second in each worker on optimising Prisma's query compiler. */
const COMMON = { ...PATIENCE, execArgv: ['--wasm-tiering-budget=1000000000'] };

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    // Each worker runs one or two database processes of some 200 MB beside it.
    maxWorkers: Math.min(availableParallelism() + 1, 4),
    projects: [
      // Loading the product takes seconds, so files share it where they can.
      onCompiled({
        ...COMMON,
        name: 'shared',
        include: ['test/**/*.test.ts'],
        exclude: [...ISOLATED, ...ON_SOURCE, ...ELSEWHERE],
        isolate: false,
      }),
      onCompiled({ ...COMMON, name: 'isolated', include: ISOLATED }),
      { test: { ...COMMON, name: 'source', include: ON_SOURCE } },
    ],
  },
});
