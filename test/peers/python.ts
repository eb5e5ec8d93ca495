import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** Installs a package from PyPI once, in an environment of its own. Resolves to the folder of its programs. */
export async function installFromPypi(name: string, version: string): Promise<string> {
  const home = fileURLToPath(new URL(`../../node_modules/.cache/${name}-${version}`, import.meta.url));
  if (!existsSync(join(home, 'installed'))) {
    await run('python3', ['-m', 'venv', home]);
    await run(join(home, 'bin', 'pip'), ['install', '--quiet', `${name}==${version}`]);
    await writeFile(join(home, 'installed'), '');
  }
  return join(home, 'bin');
}
