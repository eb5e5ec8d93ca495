// The real Beancount loads Kontor's journals, and what it adds up is what Kontor reports.
import { execFile, execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Decimal } from 'decimal.js';
import { beforeAll, describe, expect, test } from 'vitest';
import { useRunner } from '../core/actions/runner.js';
import { BASES, bookAtRandom, bookQuarter, journalOf, report, setBases } from '../features/accounting/books.js';
import { PROGRAM } from '../support/compiled.js';
import { installFromPypi } from './python.js';

const LOADER = fileURLToPath(new URL('load-journals.py', import.meta.url));
let python: string;
beforeAll(async () => {
  python = join(await installFromPypi('beancount', '3.2.3'), 'python');
});

const load = (journals) =>
  JSON.parse(String(execFileSync(python, [LOADER], { input: JSON.stringify(journals.map(String)) })));

/** Sums by currency, without those that are zero. */
function byCurrency(pairs) {
  const sums = {};
  for (const [currency, amount] of pairs) sums[currency] = Decimal.add(sums[currency] ?? 0, amount);
  return Object.fromEntries(Object.entries(sums).flatMap(([key, sum]) => (sum.isZero() ? [] : [[key, sum.toFixed()]])));
}

const inJournal = (sums, accounts: RegExp, sign = 1) =>
  byCurrency(
    Object.entries(sums).flatMap(([key, amount]) => {
      const [account, currency] = key.split(' ');
      return accounts.test(account) ? [[currency, Decimal.mul(amount, sign)]] : [];
    }),
  );

const inReport = (rows, key) => byCurrency(rows.map((row) => [row.currency, row[key]]));

/** On each basis. Resolves to what Beancount made of the journals. */
async function compare(books, periods) {
  const cases = [];
  for (const bases of BASES) {
    await setBases(books, bases);
    for (const period of periods) {
      const reports = {};
      for (const name of ['tax', 'profit', 'balances', 'owed', 'payable'])
        reports[name] = await report(books, name, period);
      const taxOf = (table) =>
        `(SELECT coalesce(sum(tax_amount), 0)::text FROM books.${table} WHERE is_advance AND date <= '${period.slice(-10)}') AS ${table}`;
      const [depositTax] = await books.prisma.$queryRawUnsafe(`SELECT ${taxOf('revenue')}, ${taxOf('expense')}`);
      cases.push({ ...reports, depositTax, journal: await journalOf(books, period, 'beancount') });
    }
  }
  const loaded = load(cases.map(({ journal }) => journal));
  const chart = (await books.operate('list_journal_accounts', {})).data;
  const accounts = await books.prisma.$queryRaw`SELECT id::int, name FROM books.money_account WHERE kind <> 'staff'`;
  for (const [index, { tax, profit, balances: held, owed, payable, depositTax }] of cases.entries()) {
    const { errors, balances, changes } = loaded[index];
    expect(errors).toEqual([]);
    expect(inJournal(changes, /^Liabilities:Tax:Collected$/, -1)).toEqual(inReport(tax, 'collected'));
    expect(inJournal(changes, /^Assets:Tax:Paid$/)).toEqual(inReport(tax, 'paid'));
    expect(inJournal(balances, /^Income:/, -1)).toEqual(inReport(profit, 'revenue'));
    expect(inJournal(balances, /^(Income|Expenses):/, -1)).toEqual(inReport(profit, 'profit'));
    for (const { id, name } of [...accounts, { name: 'No account' }]) {
      const account = chart.find(({ key }) => key === (id ? `money_account.${id}` : 'no_account')).name;
      const rows = held.filter((row) => row.name === name);
      expect(inJournal(balances, new RegExp(`^${account}$`)), name).toEqual(inReport(rows, 'balance'));
    }
    expect(inJournal(balances, /^Assets:Offsets$/)).toEqual({});
    // A deposit is owed with its tax, which the journal has on the tax accounts.
    const euros = (sums) => new Decimal(sums.EUR ?? 0);
    expect(euros(inJournal(balances, /^(Assets:Receivables|Liabilities:Advances)$/)).minus(depositTax.revenue)).toEqual(
      euros(inReport(owed, 'balance')),
    );
    expect(
      euros(inJournal(balances, /^(Assets:Advances|Liabilities:(Payables|Loans|Staff:.*))$/, -1)).minus(
        depositTax.expense,
      ),
    ).toEqual(euros(inReport(payable, 'balance')));
  }
  return loaded;
}

describe('the quarter', () => {
  const runner = useRunner({ CURRENCY: 'EUR' });

  test('loads on each basis, with the tax that was worked out', async () => {
    await bookQuarter(runner.books);
    const loaded = await compare(runner.books, ['2025-10-01..2025-12-31']);
    const due = loaded.map(({ changes }) => inJournal(changes, /:Tax:(Collected|Paid)$/, -1).EUR);
    expect(due).toEqual(['313.85', '556.7', '218.85']);
  });

  test('fails its assertion, as the program prints it, once a cent is missing', async () => {
    await runner.db
      .$executeRaw`UPDATE books.expense SET gross_amount = 11.89, net_amount = 11.89 WHERE category = 'fees'`;
    const env = { ...process.env, ...runner.database.env };
    const { stdout } = await promisify(execFile)(process.execPath, [PROGRAM, 'journal', '--period', '2025-12'], {
      env,
    });
    expect(load([stdout])[0].errors).toEqual([expect.stringMatching(/Balance failed.*Girokonto.*0\.01 too much/)]);
  });
});

describe.each([1, 2, 3])('random books from seed %d', (seed) => {
  const runner = useRunner({ CURRENCY: 'EUR' });

  test('load, whole and in part', async () => {
    await bookAtRandom(runner.books, seed, 120);
    const loaded = await compare(runner.books, ['..2024-12-31', '2024-03-10..2024-05-20']);
    expect(loaded.slice(0, 2).map(({ assertions }) => assertions)).toEqual([6, 2]);
  });
});
