import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { createSecrets, KEY_FILE, WrongKey } from '../../../src/core/db/secrets.js';

const root = mkdtempSync(join(tmpdir(), 'kontor-secrets-'));
const KEY = 'k'.repeat(32);
afterAll(() => rmSync(root, { recursive: true }));

it('makes a key on first use that only its owner can read, and that works as SECRETS_KEY', () => {
  const dataDir = join(root, 'first');
  const sealed = createSecrets({ dataDir }).seal('pässword');
  const path = join(dataDir, KEY_FILE);
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(createSecrets({ dataDir: root, key: readFileSync(path, 'utf8').trim() }).open(sealed)).toBe('pässword');
  expect(createSecrets({ dataDir, key: KEY }).open(sealed)).toBe('pässword');
});

it('opens nothing that has another key or has been altered, and makes no key in trying', () => {
  const dataDir = join(root, 'second');
  const secrets = createSecrets({ dataDir, key: KEY });
  const sealed = secrets.seal('password');
  expect(secrets.seal('password')).not.toBe(sealed);
  expect(() => secrets.open(`${sealed}AAAA`)).toThrow(WrongKey);
  expect(() => createSecrets({ dataDir }).open(sealed)).toThrow('Set SECRETS_KEY');
  expect(existsSync(dataDir)).toBe(false);
});
