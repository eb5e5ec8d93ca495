// Each report over a million records, through the action runner, against the SQL that a person would write for it.
import { deepStrictEqual } from 'node:assert';
import type pg from 'pg';
import { openBooks } from '../src/app/books.js';
import { KONTOR } from '../src/app/kontor.js';
import { readSettings } from '../src/app/settings.js';
import { Exact } from '../src/core/i18n/numerals.js';
import { createDatabase } from './contenders.js';
import { type Figure, interleave, type Measure, median, shown, time } from './measure.js';

const RECORDS = 1_000_000;
const ROUNDS = 9;

const OUTSIDE = `('loan', 'tax_payment', 'own_transfer', 'private')`;
/** Balances are asked for this day, a year before the books end. */
const DAY = `'2025-12-31'`;
const BY_THEN = `date <= ${DAY}`;
const ALL_YEARS = `date BETWEEN '2023-01-01' AND '2026-12-31'`;
const signed = (columns: string, where: string): string => `
  SELECT ${columns}, gross_amount AS amount FROM books.revenue WHERE ${where}
  UNION ALL SELECT ${columns}, -gross_amount FROM books.expense WHERE ${where}`;

/** What is outstanding now, less what came after the day, less advances. Each amount has the debt that it belongs to. */
function entries(money: string, party: string, kinds: string[]): string {
  const debts = kinds.map((kind) => {
    const debt = `d.${party} AS party, d.currency, '${kind}' AS kind, d.id, d.due_date`;
    return `SELECT ${debt}, d.outstanding_amount AS amount FROM books.${kind} d WHERE d.outstanding_amount <> 0
      UNION ALL SELECT ${debt}, -d.gross_amount FROM books.${kind} d WHERE d.date > ${DAY} ${kind === 'invoice' ? `AND status <> 'draft'` : ''}
      UNION ALL SELECT ${debt}, r.gross_amount FROM books.${money} r JOIN books.${kind} d ON d.id = r.${kind}
      WHERE r.${kind} IS NOT NULL AND r.date > ${DAY}`;
  });
  const advances = `SELECT ${party}, currency, null, null, null, -gross_amount FROM books.${money} WHERE is_advance AND ${BY_THEN}`;
  return [...debts, advances].join(' UNION ALL ');
}
const OWED = entries('revenue', 'customer', ['invoice', 'credit_sale']);
const PAYABLE = entries('expense', 'vendor', ['supplier_bill']);

const aged = (all: string): string => `
  SELECT party::text, currency, sum(amount) AS figure, sum(amount) FILTER (WHERE amount < 0) AS credit,
    ${['<= 0', 'BETWEEN 1 AND 30', 'BETWEEN 31 AND 60', 'BETWEEN 61 AND 90', '> 90'].map((age) => `sum(amount) FILTER (WHERE amount > 0 AND days ${age})`)}
  FROM (SELECT party, currency, ${DAY} - due_date AS days, sum(amount) AS amount FROM (${all}) e
    GROUP BY kind, id, party, currency, due_date HAVING sum(amount) <> 0) items GROUP BY party, currency`;

const taxOf = (table: string, sign: number): string => `
  SELECT currency, coalesce(p.rate, tax_rate) AS rate, tax_assumed, sum(coalesce(p.gross * n, g.gross)) AS gross,
    ${sign} * sum(coalesce(p.tax * n, g.tax)) AS figure
  FROM (
    SELECT currency, tax_rate, tax_assumed, tax_parts, count(*) AS n, sum(gross_amount) AS gross, sum(tax_amount) AS tax
    FROM books.${table} WHERE ${ALL_YEARS} AND (category IN ${OUTSIDE}) IS NOT TRUE GROUP BY 1, 2, 3, 4
  ) g LEFT JOIN jsonb_to_recordset(tax_parts::jsonb) AS p (rate numeric, gross numeric, tax numeric) ON true GROUP BY 1, 2, 3`;

const profitOf = (table: string, sign: number, where: string, category = 'category'): string => `
  SELECT currency, ${category} AS category, ${sign} * sum(net_amount) FILTER (WHERE date >= '2025-01-01') AS figure,
    sum(net_amount) FILTER (WHERE date < '2025-01-01') AS previous
  FROM books.${table} WHERE ${ALL_YEARS} AND (${category} IN ${OUTSIDE}) IS NOT TRUE AND ${where} GROUP BY 1, 2`;

/** The column `figure` of the direct rows must add up to what the report's `field` does. */
const REPORTS = {
  balances: {
    field: 'balance',
    direct: `SELECT a.name, r.currency, coalesce(a.opening_balance, 0) + sum(r.amount) AS figure
      FROM (
        SELECT money_account, currency, date, amount FROM (${signed('money_account, currency, date', 'bank_line IS NULL AND is_offset IS NULL')}) r
        UNION ALL
        SELECT r.money_account, l.currency, l.date, CASE WHEN r.currency = l.currency THEN r.amount ELSE l.amount END
        FROM (
          SELECT bank_line, money_account, currency, sum(amount) AS amount
          FROM (${signed('bank_line, money_account, currency', 'bank_line IS NOT NULL')}) r GROUP BY 1, 2, 3
        ) r JOIN books.bank_line l ON l.id = r.bank_line
      ) r LEFT JOIN books.money_account a ON a.id = r.money_account
      WHERE r.date > coalesce(a.opening_date, '-infinity') AND r.${BY_THEN} AND a.kind IS DISTINCT FROM 'staff' GROUP BY a.id, r.currency`,
  },
  owed: {
    field: 'balance',
    direct: `SELECT name, currency, figure FROM (SELECT party, currency, sum(amount) AS figure FROM (${OWED}) e GROUP BY 1, 2) b
      JOIN books.customer c ON c.id = party WHERE figure <> 0 ORDER BY name`,
  },
  payable: {
    field: 'balance',
    direct: `SELECT party, currency, sum(amount) AS figure FROM (${PAYABLE}) e GROUP BY 1, 2
      UNION ALL SELECT 'Staff', currency, -sum(amount) FROM (${signed('currency', `money_account = 4 AND ${BY_THEN}`)}) r GROUP BY 2
      UNION ALL SELECT 'Loan', currency, sum(amount) FROM (${signed('currency', `category = 'loan' AND ${BY_THEN}`)}) r GROUP BY 2`,
  },
  open_items: { field: 'balance', direct: `${aged(OWED)} UNION ALL ${aged(PAYABLE)}` },
  tax: {
    period: '2023..2026',
    field: 'due',
    direct: `SELECT *, (SELECT count(*) FROM (${signed('id', 'needs_review IS NOT NULL')}) r) AS to_review
      FROM (${taxOf('revenue', 1)} UNION ALL ${taxOf('expense', -1)}) t`,
  },
  profit: {
    period: '2025..2026',
    field: 'profit',
    direct: [
      profitOf('revenue', 1, 'invoice IS NULL AND credit_sale IS NULL AND is_advance IS NULL'),
      profitOf('expense', -1, 'supplier_bill IS NULL AND is_advance IS NULL'),
      profitOf('invoice', 1, `status <> 'draft'`, 'null::text'),
      profitOf('credit_sale', 1, 'true'),
      profitOf('supplier_bill', -1, 'true'),
    ].join(' UNION ALL '),
  },
};

export const measureReports: Measure = async (services, defer) => {
  const { url, sql } = await createDatabase(services, defer);
  const books = await openBooks(readSettings({ DATABASE_URL: url, LOCALE: 'en-US', CURRENCY: 'EUR' }), KONTOR);
  defer(books.close);
  await fill(sql);
  // As Kontor's own connections have it.
  await sql.query('SET jit = off');

  const figures: Figure[] = [];
  for (const [name, report] of Object.entries(REPORTS)) {
    const ask = () => books.operate(`report_${name}`, { period: 'period' in report ? report.period : '2025' });
    const query = () => sql.query(report.direct);
    const total = (rows: unknown, field: string): string =>
      (rows as Record<string, string>[]).reduce((sum, row) => sum.plus(row[field] ?? 0), new Exact(0)).toFixed();
    deepStrictEqual(total((await ask()).data, report.field), total((await query()).rows, 'figure'), name);

    const [ours, theirs] = (await interleave(ROUNDS, [() => time(ask), () => time(query)])).map(median);
    figures.push({
      name: `The report \`${name}\` over ${shown(RECORDS)} records, against direct SQL`,
      figure: `${shown(ours / theirs, 2)}x (${shown(ours)} against ${shown(theirs)} ms)`,
      target: 'within 1.5x',
      met: ours / theirs <= 1.5,
    });
  }
  return figures;
};

/**
 * Four years. Of the records, a quarter have a bank line, a tenth pay half of a debt or all of it, and one in a hundred
 * has two rates. Triggers are off, since the rows are consistent and a million checks would take minutes.
 */
async function fill(sql: pg.Client): Promise<void> {
  const half = RECORDS / 2;
  const rows = (
    first: number,
    step: number,
  ): string => `FROM generate_series(${first}, ${half}, ${step}) n, LATERAL (SELECT
    date '2023-01-01' + (n * 1460::bigint / ${half})::int AS day, (1 + n * 7919::bigint % 5000) * 2.00 AS net) v`;
  const money = 'gross_amount, net_amount, tax_amount, currency, date';
  const amounts = (net: string): string => `round(${net} * 1.19, 2), ${net}, round(${net} * 0.19, 2), 'EUR', day`;
  const twoRates = `json_build_array(
    json_build_object('rate', '0.19', 'gross', (net * 1.19 - 1)::text, 'tax', (net * 0.19)::text),
    json_build_object('rate', '0', 'gross', '1', 'tax', '0'))::text`;
  const records = (table: string, categories: string, links: string, paid: string): string => `
    INSERT INTO books.${table} (${money}, tax_rate, tax_parts, tax_assumed, category, money_account, bank_line, ${links})
    SELECT ${amounts('net')}, CASE WHEN n % 100 <> 1 THEN 0.19 END, CASE WHEN n % 100 = 1 THEN ${twoRates} END,
      n % 3 = 0, CASE WHEN n % 1000 = 3 THEN 'loan' ELSE (ARRAY[${categories}])[1 + n % 3] END,
      CASE WHEN n % 4 = 0 THEN 1 WHEN n % 200 = 7 THEN 4 WHEN n % 50 <> 9 THEN 2 + n % 3 % 2 END,
      CASE WHEN n % 4 = 0 THEN n / 4 + ${table === 'expense' ? half / 4 : 0} END, ${paid} ${rows(1, 1)}`;
  // The record that pays a debt has its `n`. Every seventh debt is twice its payment.
  const unpaid = '(n % 7 = 0)::int';
  const debts = (table: string, columns: string, values: string, from: string): string => `
    INSERT INTO books.${table} (${money}, due_date, outstanding_amount, ${columns})
    SELECT ${amounts(`net * (1 + ${unpaid})`)}, day + 14, round(net * 1.19 * ${unpaid}, 2), ${values} ${from}`;
  await sql.query(`
    SET session_replication_role = replica;
    INSERT INTO books.money_account (name, kind, currency, opening_balance, opening_date)
    VALUES ('Bank', 'bank', 'EUR', 1000, '2022-12-31'), ('Card', 'card', 'EUR', 0, '2022-12-31'),
      ('Cash', 'cash', 'EUR', 50, '2022-12-31'), ('Max', 'staff', 'EUR', null, null);
    INSERT INTO books.customer (name) SELECT 'Customer ' || n FROM generate_series(1, 500) n;
    ${debts('invoice', 'customer, number, status, prices_include_tax', `1 + n % 499, n, 'issued', false`, rows(20, 20))};
    ${debts('credit_sale', 'customer, tax_rate', '1 + n % 499, 0.19', rows(10, 20))};
    ${debts('supplier_bill', 'vendor, tax_rate', `'Supplier ' || n % 199, 0.19`, rows(10, 10))};
    ${records('revenue', `'sales', 'services', null`, 'invoice, credit_sale', 'CASE WHEN n % 20 = 0 THEN n / 20 END, CASE WHEN n % 20 = 10 THEN n / 20 + 1 END')};
    ${records('expense', `'materials', 'rent', 'fuel'`, 'supplier_bill', 'CASE WHEN n % 10 = 0 THEN n / 10 END')};
    INSERT INTO books.bank_line (money_account, date, amount, currency, statement, held_back)
    SELECT 1, date, amount, 'EUR', 1, false FROM (${signed('bank_line, date', 'bank_line IS NOT NULL')}) r ORDER BY bank_line;
    RESET session_replication_role`);
  await sql.query('VACUUM ANALYZE');
  await sql.query('CHECKPOINT');
}
