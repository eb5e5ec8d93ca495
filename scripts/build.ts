// Builds dist/. It runs on every `npm install`, so it downloads nothing and leaves checking types to `npm run typecheck`.
import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { carry } from './carried.js';
import { declareRoot } from './declarations.js';
import { forward, readReleasedPaths } from './forwarding.js';
import { ROOT, run, writeFiles } from './run.js';
import { readSourceExports } from './source-exports.js';

const dist = join(ROOT, 'dist');

// The first `npx kontor` in this folder runs `prepare` too, silently, and would empty dist/ under a running Kontor.
if (process.env.npm_command === 'exec' && process.env.npm_lifecycle_event === 'prepare' && existsSync(dist))
  process.exit(0);

await run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--schema', 'prisma'], {
  // Prisma fetches a native engine that `generate` never runs, unless it is pointed at some existing file.
  env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
});
await rm(dist, { recursive: true, force: true });
const compiled = run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
// Kontor itself runs without these files, so a problem here fails test/compatibility/package.test.ts and no install.
for (const generate of [declareRoot, () => forward(readReleasedPaths(), readSourceExports())]) {
  try {
    const { files, problems } = generate();
    await writeFiles(dist, files);
    for (const problem of problems) console.warn(problem);
  } catch (error) {
    console.warn(error);
  }
}
await compiled;
await carry(dist);
await cp(join(ROOT, 'src'), dist, { recursive: true, filter: (path) => !path.endsWith('.ts') });
