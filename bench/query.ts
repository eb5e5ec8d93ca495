// A grouped question over a million records, through the action runner, against the SQL that a person would write for it.
import { deepStrictEqual } from 'node:assert';
import type pg from 'pg';
import { openBooks } from '../src/app/books.js';
import { KONTOR } from '../src/app/kontor.js';
import { readSettings } from '../src/app/settings.js';
import { runAction } from '../src/core/actions/runner.js';
import { operatorOf } from '../src/core/auth/users.js';
import { createDatabase } from './contenders.js';
import { interleave, type Measure, median, shown, time } from './measure.js';

const RECORDS = 1_000_000;
const ROUNDS = 9;

const QUESTION = {
  table: 'expense',
  select: ['sum(gross_amount)', 'count(*)'],
  group_by: ['category'],
  order_by: ['sum(gross_amount) desc'],
};
const DIRECT = `SELECT category, currency, sum(gross_amount), count(*) FROM books.expense
  GROUP BY category, currency ORDER BY sum(gross_amount) DESC`;

export const measureQuery: Measure = async (services, defer) => {
  const { url, sql } = await createDatabase(services, defer);
  const books = await openBooks(readSettings({ DATABASE_URL: url, LOCALE: 'en-US' }), KONTOR);
  defer(books.close);
  await addExpenses(sql, RECORDS);

  const app = await books.appContext();
  const request = { action: 'query', input: QUESTION, at: Date.now() };
  const ask = () => books.prisma.$transaction((tx) => runAction(tx, app, operatorOf(app.business), request));

  const [result, direct] = [await ask(), await sql.query(DIRECT)];
  if (result.status !== 'done') throw new Error(`The question was not answered: ${JSON.stringify(result)}`);
  deepStrictEqual(
    (result.data as { rows: Record<string, unknown>[] }).rows.map((row) => Number(row['sum(gross_amount)'])),
    direct.rows.map(({ sum }) => Number(sum)),
  );

  const [ours, theirs] = (await interleave(ROUNDS, [() => time(ask), () => time(() => sql.query(DIRECT))])).map(median);
  return [
    {
      name: 'A grouped query over 1,000,000 records, against direct SQL',
      figure: `${shown(ours / theirs, 2)}x (${shown(ours)} against ${shown(theirs)} ms)`,
      target: 'within 1.5x',
      met: ours / theirs <= 1.5,
    },
  ];
};

export async function addExpenses(sql: pg.Client, count: number): Promise<void> {
  await sql.query(`
    INSERT INTO books.expense (description, gross_amount, net_amount, tax_amount, tax_rate, currency, date, category)
    SELECT 'Purchase ' || n, amount, amount, 0, 0, 'USD', current_date - (${count} - n) / 1000,
      (ARRAY['materials', 'office', 'software', 'rent', 'travel', 'fuel', 'meals'])[1 + n % 7]
    FROM generate_series(1, ${count}) n, round((1 + n * 7919::bigint % 50000) / 100.0, 2) amount`);
  await sql.query('VACUUM ANALYZE books.expense');
  await sql.query('CHECKPOINT');
}
