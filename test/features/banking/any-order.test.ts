// A made-up business's true payments arrive as typed entries, receipts and overlapping statements, in any order.
import { Decimal } from 'decimal.js';
import { expect, it } from 'vitest';
import { operatorOf } from '../../../src/core/auth/users.js';
import { statementOf, writeCamt, writeOfx } from '../imports/bank-formats/support.js';
import { csv, useBank } from './statements-support.js';

const bank = useBank();
const SEEDS = [1, 2, 3, 4, 5, 6];
const SHOPS = ['Timber Yard', 'Corner Cafe', 'Volt Energy', 'Paper Mill', 'Quick Cabs'];
const PAYERS = ['Maria Schmidt', 'Peter Schmidt', 'Hotel Sol'];
/** Few, so that different payments often have the same. */
const AMOUNTS = ['20.00', '49.99', '200.00'];
const ACCOUNTS = { Giro: 'DE02120300000000202051', Savings: 'DE02500105170137075030' };

function randomOf(seed: number) {
  let state = seed;
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const shuffled = (items) =>
    items
      .map((item) => [below(1e6), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return { below, shuffled, among: (items) => items[below(items.length)] };
}

const day = (number: number) => new Date(Date.UTC(2026, 2, number)).toISOString().slice(0, 10);

/** One party's payments are a fortnight apart, since nobody could tell two alike within a few days from one. */
function drawPayments({ below, among }) {
  const payments = [...SHOPS, ...PAYERS].flatMap((party) =>
    [0, 14, 28].flatMap((start) => {
      const paid = 1 + start + below(5);
      const amount = `${SHOPS.includes(party) ? '-' : ''}${among(AMOUNTS)}`;
      return below(4) === 0
        ? []
        : { account: 'Giro', party, text: 'Order', amount, paid: day(paid), date: day(paid + below(4)) };
    }),
  );
  const transfers = [3 + below(10), 22 + below(10)].flatMap((number) => [
    { account: 'Giro', text: 'Transfer to Savings', amount: '-200.00', date: day(number) },
    { account: 'Savings', text: 'Transfer from Checking', amount: '200.00', date: day(number + below(2)) },
  ]);
  return [...payments, ...transfers].sort((a, b) => a.date.localeCompare(b.date));
}

const total = (rows, key = 'amount') => rows.reduce((sum, row) => sum.plus(row[key]), new Decimal(0));

function statementsOf({ below, among }, account, all) {
  const lines = all.filter((each) => each.account === account);
  const cuts = [
    [1, 14 + below(6)],
    [10 + below(4), 28 + below(6)],
    [24 + below(4), 40],
  ];
  return cuts.flatMap(([from, until]) => {
    const within = lines.filter(({ date }) => date >= day(from) && date <= day(until));
    if (within.length === 0) return [];
    const opening = total(lines.filter(({ date }) => date < day(from)))
      .plus(1000)
      .toFixed(2);
    const statement = statementOf(
      within.map(({ date, amount, party, text }) => ({ date, amount, party, text })),
      { id: ACCOUNTS[account], opening },
    );
    // A bank's own formats are read in a process of their own, which takes a while.
    const file = among([...Array(6).fill(csv(within, opening)), writeOfx([statement]), writeCamt([statement])]);
    return () => bank.put(file, { account, matches: 'sure', signs: 'minus-out' });
  });
}

/** As a person would, who knows whether the record that is offered is this payment. */
async function answerTruly(request, { party, paid, amount }, table) {
  const operator = operatorOf((await bank.books.appContext()).business);
  const result = await bank.books.perform(operator, { ...request, explicit: true });
  if (result.status === 'done') return;
  const rows = await bank.rows(table);
  const own = rows.find(
    (row) =>
      `${row.vendor} ${row.description}`.includes(party) &&
      row.gross_amount === amount.replace('-', '') &&
      Math.abs(Date.parse(row.date) - Date.parse(paid)) < 5 * 86_400_000,
  );
  const { answers } = result.unanswered;
  const answer = own ? answers.find(({ title }) => title.endsWith(`#${own.id}`)) : answers.at(-1);
  expect((await bank.books.perform(operator, answer.request)).status).toBe('done');
}

/** Each payment is told at most once beside the bank. */
function entriesOf({ below }, payments) {
  return payments.flatMap((payment, place) => {
    const { party, amount, paid: date } = payment;
    const table = amount.startsWith('-') ? 'expense' : 'revenue';
    const size = amount.replace('-', '');
    const named = table === 'expense' ? { vendor: party } : { customer: party, description: party };
    const typed = () =>
      answerTruly({ action: `add_${table}`, input: { gross_amount: size, date, ...named } }, payment, table);
    async function photographed() {
      const file = {
        name: 'receipt.png',
        mimeType: 'image/png',
        bytes: new Uint8Array([place]),
        sha256: String(place),
      };
      const { id } = await bank.books.prisma.file.create({ data: file });
      const receipt = { kind: 'receipt', payee: party, description: 'Goods', date, total: size, items: [], taxes: [] };
      const input = { file_id: id, receipt, answers: { direction: 'out' } };
      await answerTruly({ action: 'book_receipt', input }, payment, table);
    }
    return party ? [[], [typed], [table === 'expense' ? photographed : typed]][below(3)] : [];
  });
}

it.each(SEEDS)('finds every balance right and no money twice, with seed %i', async (seed) => {
  const random = randomOf(seed);
  const payments = drawPayments(random);
  for (const name of PAYERS) await bank.do('add_customer', { name });
  const statements = Object.keys(ACCOUNTS).flatMap((account) => statementsOf(random, account, payments));
  for (const deliver of random.shuffled([...statements, ...entriesOf(random, payments)])) await deliver();

  // What still waits only looked like another party's payment of the same odd amount.
  for (const { kind, id } of (await bank.do('list_review')).data.items) {
    if (kind === 'bank_line') await bank.do('decide_bank_line', { id, verdict: 'different' });
  }
  const balances = Object.keys(ACCOUNTS).map((name) => [
    name,
    total(payments.filter(({ account }) => account === name))
      .plus(1000)
      .toFixed(2),
  ]);
  expect(await bank.balances()).toEqual(Object.fromEntries(balances));
  for (const [table, sign] of [
    ['expense', -1],
    ['revenue', 1],
  ]) {
    const truth = payments.filter(({ amount }) => Math.sign(amount) === sign);
    const rows = await bank.rows(table);
    expect([rows.length, total(rows, 'gross_amount').toNumber()]).toEqual([
      truth.length,
      total(truth).abs().toNumber(),
    ]);
    expect(rows.filter((row) => row.bank_line === null)).toEqual([]);
    expect(rows.filter((row) => row.category === 'own_transfer')).toHaveLength(2);
  }
});
