// `kontor import` of a statement into books that hold 100,000 records, half of whose lines are in them already.
import { deepStrictEqual } from 'node:assert';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDatabase } from './contenders.js';
import { type Measure, shown } from './measure.js';
import { timeCommand } from './processes.js';

const RECORDS = 100_000;
const LINES = 10_000;
const DAYS = 1095;
const PAYEES = 500;

export const measureStatement: Measure = async (services, defer) => {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-statement-'));
  defer(() => rm(folder, { recursive: true }));
  const { url, sql } = await createDatabase(services, defer);
  const env = { PATH: process.env.PATH, DATABASE_URL: url, CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'en-US' };
  const kontor = (...args: string[]): ReturnType<typeof timeCommand> => timeCommand(args, { cwd: folder, env });

  await kontor('tables', 'list');
  await sql.query(`
    INSERT INTO books.expense (date, vendor, description, gross_amount, net_amount, tax_amount, currency)
    SELECT date '2023-01-01' + n * ${DAYS} / ${RECORDS}, 'Dealer ' || n % ${PAYEES}, 'Goods', amount, amount, 0, 'EUR'
    FROM generate_series(0, ${RECORDS - 1}) n, round((1 + n * 7919 % 50000) / 100.0, 2) amount;
    ANALYZE`);

  async function importing(lines: number): ReturnType<typeof timeCommand> {
    await writeFile(join(folder, 'bank.csv'), statement(lines));
    const run = await kontor('import', 'expense,revenue', 'bank.csv', '--account', 'Giro', '--matches', 'sure');
    const { rows } = await sql.query(`
      SELECT count(*) FILTER (WHERE description = 'Goods' AND bank_line IS NOT NULL)::int AS matched,
        (SELECT count(*)::int FROM books.bank_line) AS lines FROM books.expense`);
    deepStrictEqual(rows, [{ matched: lines / 2, lines }]);
    await kontor('undo');
    return run;
  }

  const [small, large] = [await importing(LINES / 10), await importing(LINES)];
  const seconds = (ms: number): string => `${shown(ms / 1000, 1)} s`;
  return [
    {
      name: "A statement of 10,000 lines against 100,000 records, with the program's start",
      figure: `${seconds(large.ms)}, ${shown(large.megabytes)} MB`,
      target: 'within 10 s and 300 MB',
      met: large.ms <= 10_000 && large.megabytes <= 300,
    },
    {
      name: 'Against a tenth of the lines',
      figure: `${shown(large.ms / small.ms, 1)}x the time (${seconds(small.ms)})`,
      target: 'within 12x',
      met: large.ms / small.ms <= 12,
    },
  ];
};

/** Every other line is a record that the bank books a day later. The others have amounts that no record has. */
function statement(lines: number): string {
  let balance = 1_000_000_000;
  const rows = Array.from({ length: lines }, (_, line) => {
    const record = (line * RECORDS) / lines + (line % 7);
    const day = new Date(Date.UTC(2023, 0, 2 + Math.floor((record * DAYS) / RECORDS))).toISOString().slice(0, 10);
    const cents = 1 + ((record * 7919) % 50_000) + (line % 2) * 50_000;
    balance -= cents;
    return [
      day,
      `Dealer ${record % PAYEES}`,
      'Card payment',
      (-cents / 100).toFixed(2),
      (balance / 100).toFixed(2),
    ].join();
  });
  return ['Date,Payee,Description,Amount,Balance', ...rows].join('\n');
}
