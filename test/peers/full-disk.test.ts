// A real full disk: a small tmpfs in a user namespace, which needs no root. Skipped where the system allows none.
import { spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { run } from '../../scripts/run.js';
import { PROGRAM } from '../support/compiled.js';
import { embeddedTemplate } from '../support/database.js';

const NAMESPACE = ['--user', '--map-root-user', '--mount'];
const canMount = spawnSync('unshare', [...NAMESPACE, 'mount', '-t', 'tmpfs', 'tmpfs', tmpdir()]).status === 0;

const STORY = `
  kontor() { "$NODE" "$PROGRAM" --data-dir disk/books "$@"; }
  mkdir disk && mount -t tmpfs -o size=150m tmpfs disk && cp -R "$TEMPLATE" disk/books
  kontor users add +12025550100 --name Ada --role admin
  for round in 1 2; do
    cat /dev/zero >> disk/other || true
    kontor backup books.backup
  done
  gzip -dc books.backup | grep -c '"Ada"'`;

it.skipIf(!canMount)('backs up a stopped database to another disk, also when the disk fills up again', async () => {
  const cwd = await mkdtemp(join(tmpdir(), 'kontor-full-'));
  onTestFinished(() => rm(cwd, { recursive: true }));
  const env = { PATH: process.env.PATH, NODE: process.execPath, PROGRAM, TEMPLATE: await embeddedTemplate() };
  expect(await run('unshare', [...NAMESPACE, 'sh', '-ec', STORY], { cwd, env })).toMatch(/(Backed up to .*\n){2}[1-9]/);
});
