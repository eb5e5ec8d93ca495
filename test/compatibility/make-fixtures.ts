// npm run release:fixtures -- CHECKOUT
// Has the built release in CHECKOUT make books, and keeps them in releases/VERSION. Needs Postgres's programs and tar.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { startPostgres } from '../../scripts/services.js';
import { Program, runCommand } from './program.js';
import { fixturesOf } from './released-books.js';
import { playStory } from './story.js';

/** Postgres's template1 and template0, which only CREATE DATABASE reads. */
const TEMPLATE_DATABASES = ['./database/data/base/1', './database/data/base/4'];
const BIG = { maxBuffer: 2 ** 30 };

const [checkout] = process.argv.slice(2);
if (!checkout) throw new Error('Give the path of a released checkout that has been built.');
const program = resolve(checkout, 'bin/kontor.js');
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const fixtures = fixturesOf(version);
const DATA_DIR = mkdtempSync(join(tmpdir(), 'kontor-release-'));

try {
  const kontor = await Program.create(program, { DATA_DIR });
  const expected = await playStory(kontor).finally(() => kontor.close());
  mkdirSync(fixtures.folder, { recursive: true });
  writeFileSync(fixtures.expected, `${JSON.stringify({ madeAt: new Date(), ...expected }, null, 2)}\n`);
  await runCommand(program, { DATA_DIR }, 'backup', fixtures.backup);
  writeFileSync(fixtures.dataFolder, packDataFolder());
  writeFileSync(fixtures.dump, gzipSync(await dumpFromPostgres()));
  console.log(`Wrote ${fixtures.folder}`);
} finally {
  rmSync(DATA_DIR, { recursive: true, force: true, maxRetries: 5 });
}

function packDataFolder() {
  const excluded = TEMPLATE_DATABASES.map((path) => `--exclude=${path}`);
  const archive = execFileSync('tar', ['-cf', '-', ...excluded, '-C', DATA_DIR, '.'], BIG);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  return brotliCompressSync(archive, { params });
}

/** The release itself moves the books to Postgres, so all three forms hold the same ids and buttons. */
async function dumpFromPostgres() {
  const postgres = await startPostgres();
  try {
    await runCommand(program, { DATA_DIR, DATABASE_URL: postgres.url }, 'restore', fixtures.backup);
    const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', postgres.url], BIG);
    // These two are commands of psql, and no SQL.
    return String(dump).replace(/^\\(un)?restrict .*$/gm, '');
  } finally {
    await postgres.remove();
  }
}
