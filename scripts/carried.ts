// Packages of which Kontor uses a sliver. The build copies that sliver to dist/node_modules, where Node looks first,
// so they are development dependencies and an installation is spared the other 77 MB.
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT } from './run.js';

export const CARRIED: Record<string, string[]> = {
  // It has two query compilers for each of five databases, each in two module formats.
  '@prisma/client': [
    'runtime/client.js',
    'runtime/client.d.ts',
    'runtime/index-browser.mjs',
    'runtime/query_compiler_fast_bg.postgresql.mjs',
    'runtime/query_compiler_fast_bg.postgresql.wasm-base64.mjs',
  ],
  'dejavu-fonts-ttf': ['ttf/DejaVuSans.ttf', 'ttf/DejaVuSans-Bold.ttf'],
};

export async function carry(dist: string): Promise<void> {
  for (const [name, files] of Object.entries(CARRIED)) {
    for (const file of ['package.json', 'LICENSE', ...files]) {
      await cp(join(ROOT, 'node_modules', name, file), join(dist, 'node_modules', name, file));
    }
  }
}
