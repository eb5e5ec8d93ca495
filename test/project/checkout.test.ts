import { copyFile, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT, run, writeFiles } from '../../scripts/run.js';

it('gives a Windows checkout the bytes that the image and the tests need', async () => {
  const cwd = await mkdtemp(join(tmpdir(), 'kontor-checkout-'));
  onTestFinished(() => rm(cwd, { recursive: true }));
  const files = new Map([
    ['bin/kontor.js', '#!/usr/bin/env node\n'],
    ['prisma/migration.sql', 'SELECT 1;\n'],
    ['test/statement.csv', 'a;b\r\n1;2\r\n'],
    ['test/backup.gz', '\0\r\n\n'],
  ]);
  await writeFiles(cwd, files);
  await copyFile(join(ROOT, '.gitattributes'), join(cwd, '.gitattributes'));
  for (const command of ['init -q', 'add .', 'checkout-index --all --prefix=windows/'])
    await run('git', ['-c', 'core.autocrlf=true', ...command.split(' ')], { cwd });
  for (const [path, content] of files) expect(await readFile(join(cwd, 'windows', path), 'utf8')).toBe(content);
});
