import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { launch } from '../../../src/adapters/cli/start.js';
import { readSettings } from '../../../src/app/settings.js';
import { checkDatabase } from '../../../src/ops/doctor/checks/installation.js';
import { storageConcerns } from '../../../src/ops/warnings/storage.js';
import { warnAdmins } from '../../../src/ops/warnings/warn.js';
import { Visitor } from '../../adapters/console/visitor.js';
import { pretendFree } from '../../support/disk.js';
import { useKontor } from '../../support/kontor.js';

const BESIDE_THE_CODE = fileURLToPath(new URL('never-made', import.meta.url));
const k = useKontor();
const problems = async (env) =>
  (await storageConcerns(readSettings(env))).map(({ level, problem }) => `${level}: ${problem}`);

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe('a data folder on no volume', () => {
  function inTheImage() {
    vi.stubEnv('container', 'oci');
    vi.stubEnv('NODE_ENV', 'production');
  }

  it('is found in a container and on a platform, and nowhere else', async () => {
    const lost = [expect.stringMatching(/^failure: .*next deploy deletes them/)];
    expect(await problems({ DATA_DIR: '/never-made' })).toEqual([]);
    inTheImage();
    expect(await problems({ DATA_DIR: '/never-made' })).toEqual(lost);
    vi.unstubAllEnvs();
    vi.stubEnv('DYNO', 'web.1');
    expect(await problems({ DATA_DIR: BESIDE_THE_CODE })).toEqual(lost);
  });

  it.runIf(existsSync('/proc/self'))('is not one on another device, unless that is memory', async () => {
    inTheImage();
    pretendFree(() => 900);
    expect(await problems({ DATA_DIR: '/proc/never-made' })).toEqual([]);
    expect(await problems({ DATA_DIR: '/dev/shm/never-made' })).toHaveLength(1);
  });

  it('matters beside Postgres only for the key to the secrets', async () => {
    inTheImage();
    const env = { DATA_DIR: '/never-made', DATABASE_URL: 'postgres://127.0.0.1/kontor' };
    expect(await problems(env)).toEqual([expect.stringMatching(/^warning: The key/)]);
    expect(await problems({ ...env, SECRETS_KEY: 'k'.repeat(64) })).toEqual([]);
  });

  it('is told at the start, by the doctor and in the console', async () => {
    inTheImage();
    vi.stubEnv('DYNO', 'web.1');
    // The test's own database, reached as a server, so that the data folder can be one that is never made.
    const { host, port } = k.kontor.books.connection;
    const DATABASE_URL = k.env.DATABASE_URL ?? `postgres://postgres@${encodeURIComponent(host)}:${port}/postgres`;
    const settings = readSettings({ ...k.env, DATABASE_URL, DATA_DIR: BESIDE_THE_CODE, LOG_LEVEL: 'silent' });
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    const kontor = await launch(settings);
    try {
      expect(printed.mock.calls.join('\n')).toMatch(/!!!\nWARNING: .*on no volume/);
      const visitor = await new Visitor({ kontor, db: k.db }).signIn();
      expect((await visitor.get('/')).text).toContain('on no volume');
      const finding = await checkDatabase(kontor.books, { ...settings, DATABASE_URL: undefined });
      expect(finding).toMatchObject({ level: 'failure', fix: expect.stringContaining('mount a volume') });
    } finally {
      await kontor.stop();
    }
  });
});

it("tells an admin before the embedded database's disk is full, and the doctor fails once it is", async () => {
  const settings = readSettings({ ...k.env, DATABASE_URL: '' });
  const ada = await k.person();
  await ada.ask('/help');
  let free = 200;
  pretendFree(() => free);
  expect((await checkDatabase(k.kontor.books, settings)).level).toBe('ok');
  free = 120;
  await warnAdmins(k.db, settings);
  expect((await ada.next(k.patienceMs)).text).toContain('only 120 MB left');
  free = 1;
  expect(await checkDatabase(k.kontor.books, settings)).toMatchObject({
    level: 'failure',
    text: expect.stringContaining('is full'),
  });
});
