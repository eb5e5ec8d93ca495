// A page of records over REST, with its key and rate limit, against a server that only runs the same statement.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { Agent, get } from 'node:http';
import { freePort } from '../scripts/run.js';
import { openBooks } from '../src/app/books.js';
import { KONTOR } from '../src/app/kontor.js';
import { readSettings } from '../src/app/settings.js';
import { operatorOf } from '../src/core/auth/users.js';
import { pageStatement } from '../src/core/tables/listing.js';
import { startKontor } from './contenders.js';
import { interleave, type Measure, median, shown, sustain } from './measure.js';
import { Outside } from './outside.js';
import { launch } from './processes.js';
import { addExpenses } from './query.js';

const RECORDS = 100_000;
const PAGE_SIZE = 50;
const FAR_PAGE = 1000;
const CONNECTIONS = 16;
const ROUNDS = 7;
const ROUND_MS = 1000;
/** Two sides that do the same work differ by this much from run to run. */
const NOISE = 0.1;
const FIRST = `/v1/tables/expense/records?limit=${PAGE_SIZE}`;

interface Page {
  data: { id: number }[];
  next_cursor: string;
}

export const measurePages: Measure = async (services, defer) => {
  const kontor = await startKontor({ services, defer, outside: await Outside.start(defer) }, { users: 0, role: 'web' });
  const { DATABASE_URL } = kontor.settings;
  await addExpenses(kontor.sql, RECORDS);
  const books = await openBooks(readSettings({ DATABASE_URL, LOCALE: 'en-US' }), KONTOR);
  defer(books.close);
  const key = await books.operate('create_key', { name: 'bench', role: 'admin', per_minute: 100_000_000 });

  const app = await books.appContext();
  const ctx = { ...app, tx: books.prisma, actor: operatorOf(app.business), at: new Date(), forModel: false };
  const { text, values } = await pageStatement(ctx, { table: 'expense', limit: PAGE_SIZE });
  const barePort = await freePort();
  const bareSettings = { DATABASE_URL, PORT: String(barePort), STATEMENT: JSON.stringify({ text, values }) };
  defer((await launch(['bench/bare-pages.js'], bareSettings)).stop);

  const agent = new Agent({ keepAlive: true });
  defer(() => agent.destroy());
  const headers = { authorization: `Bearer ${(key.data as { secret: string }).secret}` };
  const read = (port: number, path: string): Promise<Buffer[]> =>
    new Promise((resolve, reject) => {
      get({ host: '127.0.0.1', port, path, headers, agent }, (response) => {
        const chunks: Buffer[] = [];
        if (response.statusCode !== 200) reject(new Error(`${path} was answered with ${response.statusCode}.`));
        response.on('data', (chunk) => chunks.push(chunk)).on('end', () => resolve(chunks));
      }).on('error', reject);
    });
  const page = async (port: number, path: string): Promise<Page> =>
    JSON.parse(String(Buffer.concat(await read(port, path))));
  const idsOf = ({ data }: Page): number[] => data.slice(0, PAGE_SIZE).map(({ id }) => id);

  const port = Number(kontor.settings.PORT);
  deepStrictEqual(idsOf(await page(port, FIRST)), idsOf(await page(barePort, FIRST)));
  let far = FIRST;
  for (let number = 1; number < FAR_PAGE; number++) far = `${FIRST}&cursor=${(await page(port, far)).next_cursor}`;
  strictEqual(idsOf(await page(port, far))[0], (FAR_PAGE - 1) * PAGE_SIZE + 1);

  const side = (at: number, path: string) => async () =>
    (await sustain(CONNECTIONS, ROUND_MS, () => read(at, path))).perSecond;
  const sides = [side(barePort, FIRST), side(port, FIRST), side(port, far)];
  await interleave(2, sides);
  const [bare, first, later] = (await interleave(ROUNDS, sides)).map(median);
  return [
    {
      name: `Pages of ${PAGE_SIZE} records a second, against bare Express on the same SQL`,
      figure: `${shown(first / bare, 2)}x (${shown(first)} against ${shown(bare)})`,
      target: 'at least 0.5x',
      met: first / bare >= 0.5,
    },
    {
      name: `Page ${shown(FAR_PAGE)} against page 1`,
      figure: `${shown(later / first, 2)}x (${shown(later)} against ${shown(first)} a second)`,
      target: `as fast, within ${NOISE * 100}%`,
      met: later / first >= 1 - NOISE,
    },
  ];
};
