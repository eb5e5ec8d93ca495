// `kontor import` against psql's \copy of the same records into the same table, and at three sizes.
import { deepStrictEqual } from 'node:assert';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { run } from '../scripts/run.js';
import { createDatabase } from './contenders.js';
import { interleave, type Measure, median, shown, time } from './measure.js';
import { timeCommand } from './processes.js';

const ROWS = 100_000;
const ROUNDS = 3;
const COLUMNS = 'date, description, vendor, gross_amount, net_amount, tax_amount, tax_rate, tax_assumed, currency';

export const measureImport: Measure = async (services, defer) => {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-import-'));
  defer(() => rm(folder, { recursive: true }));
  const { url, sql } = await createDatabase(services, defer);
  const env = { PATH: process.env.PATH, DATABASE_URL: url, CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'en-US' };

  const kontor = (...args: string[]): ReturnType<typeof timeCommand> => timeCommand(args, { cwd: folder, env });

  async function intoEmptyBooks<T>(rows: number, work: () => Promise<T>): Promise<T> {
    await sql.query('TRUNCATE books.expense, edits, imports, imported_lines CASCADE');
    await sql.query('CHECKPOINT');
    const result = await work();
    await assertHolds(rows);
    return result;
  }

  async function assertHolds(rows: number): Promise<void> {
    const found = await sql.query('SELECT count(*), coalesce(sum(gross_amount), 0) * 100 AS cents FROM books.expense');
    const cents = Array.from({ length: rows }, (_, row) => centsOf(row)).reduce((sum, each) => sum + each, 0);
    deepStrictEqual(Object.values(found.rows[0]).map(Number), [rows, cents]);
  }

  const importing = (rows: number) => () => intoEmptyBooks(rows, () => kontor('import', 'expense', `${rows}.csv`));
  const psql = (command: string) => run('psql', [url, '-X', '-c', command], { cwd: folder });
  const copying = () =>
    intoEmptyBooks(ROWS, async () => ({
      ms: await time(() => psql(`\\copy books.expense (${COLUMNS}) FROM records.csv CSV`)),
      megabytes: 0,
    }));

  for (const rows of [ROWS, ROWS * 10]) await pipeline(statement(rows), createWriteStream(join(folder, `${rows}.csv`)));
  await kontor('tables', 'list');
  const large = await importing(ROWS * 10)();
  await importing(ROWS)();
  // psql is given the records ready made: tax worked out, and dates and amounts as Postgres spells them.
  await psql(`\\copy books.expense (${COLUMNS}) TO records.csv CSV`);
  const again = await kontor('import', 'expense', `${ROWS}.csv`);
  await assertHolds(ROWS);
  const undo = await kontor('undo');
  await assertHolds(0);

  const [ours, theirs] = await interleave(ROUNDS, [importing(ROWS), copying]);
  const [ms, copyMs] = [ours, theirs].map((runs) => median(runs.map((each) => each.ms)));
  const megabytes = Math.max(...ours.map((each) => each.megabytes));
  const seconds = (value: number): string => `${shown(value / 1000, 1)} s`;
  return [
    {
      name: "Importing a bank export of 100,000 lines, with the program's start, against psql's `\\copy`",
      figure: `${shown(ms / copyMs, 1)}x (${seconds(ms)} against ${seconds(copyMs)})`,
      target: 'within 10x',
      met: ms / copyMs <= 10,
    },
    { name: 'Its peak memory', figure: `${shown(megabytes)} MB`, target: 'under 300 MB', met: megabytes < 300 },
    {
      name: 'Ten times the lines',
      figure: `${shown(large.ms / ms, 1)}x the time (${seconds(large.ms)}), ${shown(large.megabytes)} MB`,
      target: 'within 12x, under 300 MB',
      met: large.ms / ms <= 12 && large.megabytes < 300,
    },
    { name: 'The same 100,000 lines again, which adds none', figure: seconds(again.ms) },
    { name: 'Undoing the import', figure: seconds(undo.ms) },
  ];
};

/** As a German bank writes it, over three years. */
function* statement(rows: number): Generator<string> {
  yield 'Buchungstag;Empfänger;Verwendungszweck;Betrag;Währung\r\n';
  for (let row = 0; row < rows; row++) {
    const day = new Date(Date.UTC(2023, 0, 1 + Math.floor((row / rows) * 1095))).toISOString().slice(0, 10);
    const amount = (centsOf(row) / 100).toFixed(2).replace('.', ',');
    yield `${day.split('-').reverse().join('.')};Händler ${row % 500};Kartenzahlung ${row};-${amount};EUR\r\n`;
  }
}

function centsOf(row: number): number {
  return 1 + ((row * 7919) % 50_000);
}
