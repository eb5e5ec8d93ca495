import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DiskMap } from '../../../src/dev/simulator/disk-map.js';

test('keeps its order over a restart, drops the oldest over either limit, and skips a damaged entry', () => {
  const folder = mkdtempSync(join(tmpdir(), 'kontor-map-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const reopen = () => new DiskMap<string>(folder, { entries: 3, bytes: 1000 });
  for (const key of ['z', '../y', 'x', 'w']) reopen().set(key, key);
  reopen().set('x', 'changed');
  expect(reopen().values()).toEqual(['../y', 'changed', 'w']);

  const [older, newer] = ['a'.repeat(600), 'b'.repeat(600)];
  for (const value of [older, newer, 'last']) reopen().set(value[0], value);
  expect([reopen().values(), readdirSync(folder).length]).toEqual([[newer, 'last'], 2]);

  writeFileSync(join(folder, readdirSync(folder).sort()[0]), '');
  expect(reopen().values()).toEqual(['last']);
});
