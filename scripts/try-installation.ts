// Uses an installed `kontor` from the outside: by its command line, its ports and a phone.
import assert from 'node:assert/strict';
import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { startMetaSimulator } from '../src/dev/simulator/graph.js';
import { call, startModelServer } from '../test/support/model.js';
import { freePort, run, UNPRIVILEGED, waitFor } from './run.js';

const PHONE = '12025550101';
const REPLY_TIMEOUT_MS = 30_000;
const STOP_TIMEOUT_MS = 30_000;

interface Installation {
  program: string;
  /** The working folder. */
  folder: string;
}

interface Server {
  origin: string;
  printed(): string;
}

export async function tryHelp({ program, folder }: Installation): Promise<void> {
  assert.match(await run(program, ['--help'], asUser(folder, {})), /\bstart\b/);
}

export async function tryMainJob(installation: Installation): Promise<void> {
  const [meta, model] = await Promise.all([startMetaSimulator(), startModelServer({ apiKey: 'test-key' })]);
  const settings = {
    DATA_DIR: join(installation.folder, 'books'),
    WHATSAPP_API_TOKEN: meta.credentials.token,
    WHATSAPP_PHONE_NUMBER_ID: meta.credentials.phoneNumberId,
    WHATSAPP_APP_SECRET: meta.credentials.appSecret,
    VERIFICATION_TOKEN: meta.credentials.verifyToken,
    GRAPH_API_URL: meta.credentials.graphUrl,
    OPENAI_BASE_URL: model.url,
    OPENAI_API_KEY: 'test-key',
    CURRENCY: 'USD',
    LOCALE: 'en-US',
  };
  const kontor = (...args: string[]) => run(installation.program, args, asUser(installation.folder, settings));
  const phone = meta.phone({ phone: PHONE, name: 'Ada' });

  async function expectCard(message: string, amount: string): Promise<void> {
    await phone.say(message);
    const { text, choices } = await phone.next(REPLY_TIMEOUT_MS);
    const isCard = text.includes(amount) && choices.some(({ title }) => title.includes('Undo'));
    assert.ok(isCard, `"${message}" got no card with ${amount} and an Undo button, but: ${text}`);
  }

  try {
    await kontor('users', 'add', `+${PHONE}`, '--name', 'Ada', '--role', 'admin');
    await whileServing(installation, settings, async ({ origin }) => {
      meta.connect(`${origin}/webhook`);
      await expectCard('/expense 12.50 lunch', '12.50');
      model.script(
        call('transfer_to_bookkeeper', { tables: ['expense'] }),
        call('add_expense', { description: 'taxi', gross_amount: '18.40' }),
      );
      await expectCard('taxi 18.40', '18.40');

      const rows: Record<string, string>[] = JSON.parse(await kontor('export', 'expense', '--format', 'json'));
      const saved = rows.map((row) => `${row.description} ${row.gross_amount} ${row.currency}`);
      assert.deepEqual(saved.sort(), ['lunch 12.50 USD', 'taxi 18.40 USD']);
    });
  } finally {
    await Promise.all([meta.close(), model.close()]);
  }
}

export function trySimulator(installation: Installation): Promise<void> {
  return whileServing(installation, {}, async ({ printed }) => {
    const [link] = await waitFor('a link', () =>
      printed().match(/http:\/\/(?:127\.0\.0\.1|localhost):\d+\/simulator\?token=[\w-]+/),
    );
    // As a browser does: the link sets a cookie and redirects to the page.
    const entry = await fetch(link, { redirect: 'manual' });
    const headers = { cookie: entry.headers.get('set-cookie')?.split(';')[0] ?? '' };
    const page = await fetch(new URL(entry.headers.get('location') ?? link, link), { headers });
    assert.equal(page.status, 200);

    const files = [...(await page.text()).matchAll(/(?:src|href)="([^"#:]+\.(?:js|css))"/g)];
    assert.ok(files.length > 0, 'The page names no script or style sheet.');
    for (const [, file = ''] of files) {
      assert.equal((await fetch(new URL(file, page.url), { headers })).status, 200, `${file} is missing.`);
    }
  });
}

/** Runs `kontor start` for the length of `use`. A failure carries all that the server printed. */
async function whileServing(
  { program, folder }: Installation,
  settings: Record<string, string>,
  use: (server: Server) => Promise<void>,
): Promise<void> {
  const ports = { PORT: String(await freePort()), CONSOLE_PORT: String(await freePort()) };
  const child = spawn(program, ['start'], { ...asUser(folder, { ...settings, ...ports }), stdio: 'pipe' });
  const exited = once(child, 'close');
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => output.push(chunk));
  const server = { origin: `http://127.0.0.1:${ports.PORT}`, printed: () => Buffer.concat(output).toString() };
  const running = (): boolean => child.exitCode === null && child.signalCode === null;

  try {
    await waitFor('readiness', async () => !running() || (await fetch(`${server.origin}/readiness`)).ok);
    assert.ok(running(), 'The server ended by itself.');
    await use(server);
  } catch (cause) {
    throw new Error(`kontor start printed:\n${server.printed()}`, { cause });
  } finally {
    child.kill('SIGTERM');
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await exited.finally(() => clearTimeout(timer));
  }
  assert.equal(child.exitCode, 0, `The server did not stop in order:\n${server.printed()}`);
}

/** Nothing of this process's environment, so that no real key or host can reach the installation. */
function asUser(folder: string, settings: Record<string, string>): SpawnOptions {
  return { cwd: folder, env: { PATH: dirname(process.execPath), HOME: folder, ...settings }, ...UNPRIVILEGED };
}
