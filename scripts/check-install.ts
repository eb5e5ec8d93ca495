// Installs Kontor outside the checkout, from a tarball and from a git URL, and tries each installation as a user would.
import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, run, UNPRIVILEGED } from './run.js';
import { tryDeclarations } from './try-declarations.js';
import { tryHelp, tryMainJob, trySimulator } from './try-installation.js';

const work = await mkdtemp(join(tmpdir(), 'kontor-install-'));
const repository = join(work, 'repository');
const home = join(work, 'home');

/** A repository of the files as they are now, committed or not. */
async function copyCheckout(): Promise<void> {
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    await cp(join(ROOT, file), join(repository, file));
  }
  const git = ['-c', 'user.name=Kontor', '-c', 'user.email=kontor@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Copy']]) {
    await run('git', [...git, ...args], { cwd: repository });
  }
}

/** Packs the copy, so that the checkout's dist/ is neither trusted nor disturbed. */
async function pack(): Promise<string> {
  const modules = join(repository, 'node_modules');
  await symlink(join(ROOT, 'node_modules'), modules);
  const output = await run('npm', ['pack', '--silent', '--pack-destination', work], { cwd: repository });
  await rm(modules);
  return join(work, String(output.trim().split('\n').at(-1)));
}

/** Installs into the project in `folder`, or globally with `folder` as the prefix. Returns the program's path. */
async function install(source: string, folder: string, global: boolean): Promise<string> {
  // Under `npm run`, these variables would point the inner npm back at the checkout.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cafile)$)/.test(name));
  const env = { ...Object.fromEntries(inherited), ...(UNPRIVILEGED && { HOME: home }) };
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', ...(global ? ['--global', '--prefix', folder] : [])];
  await run('npm', ['install', ...flags, source], { cwd: folder, env, ...UNPRIVILEGED });
  return join(folder, global ? 'bin' : 'node_modules/.bin', 'kontor');
}

async function check<T>(name: string, attempt: () => Promise<T>): Promise<T | undefined> {
  try {
    const result = await attempt();
    console.log(`ok    ${name}`);
    return result;
  } catch (error) {
    console.log(`FAIL  ${name}\n`, error);
    process.exitCode = 1;
    return undefined;
  }
}

try {
  await copyCheckout();
  const tarball = await pack();
  const ways = [
    { name: 'tarball', source: tarball, global: true },
    { name: 'git', source: `git+${pathToFileURL(repository)}`, global: false },
  ];
  for (const name of ['home', 'tarball', 'git', 'typed']) await mkdir(join(work, name));
  for (const name of ['git', 'typed']) await writeFile(join(work, name, 'package.json'), '{}');
  if (UNPRIVILEGED) await run('chown', ['-R', `${UNPRIVILEGED.uid}:${UNPRIVILEGED.gid}`, work]);

  await check('tarball: an assistant compiles against its declarations, and a wrong use does not', async () => {
    await install(tarball, join(work, 'typed'), false);
    await tryDeclarations(join(work, 'typed'));
  });
  for (const { name, source, global } of ways) {
    const folder = join(work, name);
    const program = await check(`${name}: installs`, () => install(source, folder, global));
    if (!program) continue;
    console.log(`      ${name}: ${Number.parseInt(await run('du', ['-sm', folder]), 10)} MB on disk`);
    await check(`${name}: the program runs`, () => tryHelp({ program, folder }));
    await check(`${name}: messages become records and replies`, () => tryMainJob({ program, folder }));
    await check(`${name}: the simulator opens without settings`, () => trySimulator({ program, folder }));
  }
} finally {
  await rm(work, { recursive: true, force: true, maxRetries: 5 });
}
