// The program as a new user meets it: real processes, in a folder with a copy of .env.example. The cases are one story.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createClient } from '../../../src/dev/simulator/client.js';
import { type MetaSimulator, startMetaSimulator } from '../../../src/dev/simulator/graph.js';
import { PROGRAM } from '../../support/compiled.js';
import { createEmbeddedDatabase, type TestDatabase } from '../../support/database.js';
import { metaSettings } from '../../support/installation.js';

const launched: ReturnType<typeof launch>[] = [];
let database: TestDatabase;
let meta: MetaSimulator;
let firstToken: string;
let server: Awaited<ReturnType<typeof start>>;

beforeAll(async () => {
  [database, meta] = await Promise.all([createEmbeddedDatabase(), startMetaSimulator()]);
  copyFileSync('.env.example', join(database.env.DATA_DIR, '.env'));
});
afterAll(async () => {
  for (const { child } of launched) child.kill();
  await Promise.all(launched.map(({ ended }) => ended));
  await Promise.all([database.drop(), meta.close()]);
});

function launch(line, settings = {}) {
  const env = { PATH: process.env.PATH, PORT: '0', CONSOLE_PORT: '0', LOCALE: 'en-US', ...database.env, ...settings };
  const child = spawn(process.execPath, [PROGRAM, ...line.split(' ')], { cwd: env.DATA_DIR, env, detached: true });
  const printed = { out: '', err: '' };
  child.stdout.on('data', (chunk) => {
    printed.out += chunk;
  });
  child.stderr.on('data', (chunk) => {
    printed.err += chunk;
  });
  const program = { child, printed, ended: once(child, 'close').then(([code]) => ({ code, ...printed })) };
  launched.push(program);
  return program;
}

function run(line, settings = {}, input = '') {
  const { child, ended } = launch(line, settings);
  child.stdin.end(input);
  return ended;
}

async function start(settings = {}) {
  const program = launch('start', settings);
  await expect.poll(() => program.printed).toMatchObject({ out: expect.stringContaining('running on port') });
  return { ...program, port: /port (\d+)/.exec(program.printed.out)?.[1] };
}

const refusal = (message) => ({ code: 1, out: '', err: expect.stringMatching(message) });

it('fails with plain words on stderr', async () => {
  expect(await run('nonsense')).toEqual(refusal(/unknown command/));
  expect(await run('start', { PORT: 'x', CURRENCY: 'x' })).toEqual(refusal(/^The settings need mending:\n.*\n.*\n$/));
  expect(await run('users list --data-dir .env')).toEqual(refusal(/cannot hold a database/));
});

it('chats with no server, and leaves nothing running', async () => {
  const chatted = await run('chat', {}, '/expense 12.50 lunch\n/expense 3 mistake\n1\n');
  expect(chatted).toEqual({ code: 0, out: expect.stringMatching(/\$12\.50.*\$3\.00.*Undone/s), err: '' });
  expect(existsSync(join(database.env.DATA_DIR, 'simulator-link'))).toBe(false);
  firstToken = readFileSync(join(database.env.DATA_DIR, 'simulator-token'), 'utf8');
});

it('starts the simulator, names a setting that came too late, and lets in the holder of its lasting token only', async () => {
  server = await start({ CURRENCY: 'EUR' });
  await expect
    .poll(() => server.printed.err)
    .toMatch(/^CURRENCY counts for a new database.*USD.*\nWith no OPENAI.*\n$/);
  const link = new URL(/http\S+/.exec(server.printed.out)[0]);
  expect(link.searchParams.get('token')).toBe(firstToken);
  const { people } = await createClient(link.href).scene();
  expect(people.map(({ role }) => role)).toEqual(['admin', 'member', 'viewer', 'stranger']);
  expect((await fetch(link.origin + link.pathname)).status).toBe(401);
  expect((await fetch(Object.assign(link, { port: server.port }))).status).toBe(404);
});

it("chats through the running server, whose sample books come and go in one step and spare the user's own", async () => {
  const totals = ({ out }) => out.match(/(?<=Out: )\$[\d,.]+/g);
  const input = ':samples\n:samples\n/report\n:samples remove\n/report\n:samples\n';
  expect(totals(await run('chat', {}, input))).toEqual(['$1,453.50', '$12.50']);
  expect(await run('samples remove')).toEqual({ code: 0, out: 'Removed 34 sample records.\n', err: '' });
});

it('does not start beside a simulator, whose worker would take its messages', async () => {
  expect(await run('start', metaSettings(meta))).toEqual(refusal(/already running/));
});

it('has no templates to send without Meta', async () => {
  expect(await run('send +99900000001 --template hello')).toEqual(refusal(/needs Meta's settings/));
});

it('stops in order at Ctrl-C, which reaches the whole process group', async () => {
  const before = { ...server.printed };
  process.kill(-server.child.pid, 'SIGINT');
  expect(await server.ended).toEqual({ code: 0, ...before });
});

it('goes live without the cast, keeps its port, and stops in order at SIGTERM', async () => {
  await database.open({ poolSize: 1 });
  server = await start(metaSettings(meta));
  await expect.poll(() => server.printed.err).toContain('Nobody is let in yet');
  expect(server.printed.out).not.toContain('simulator');
  expect(await run('users add +12025550101 --name Ada')).toMatchObject({ code: 0, err: '' });
  const phone = meta.phone({ phone: '12025550101' });
  meta.connect(`http://127.0.0.1:${server.port}/webhook`);
  await phone.say('/expense 5 live');
  expect((await phone.next(30_000)).text).toContain('$5.00');
  expect(await run('start', { ...metaSettings(meta), PORT: server.port })).toEqual(refusal(/is in use/));
  server.child.kill('SIGTERM');
  expect((await server.ended).code).toBe(0);
});

it('never runs the simulator on that database again', async () => {
  expect(await run('start')).toEqual(refusal(/has been connected to Meta/));
});
