// Books for the journal's tests: a plumbing firm's quarter, and random ones.
import { Decimal } from 'decimal.js';
import type { Books } from '../../../src/app/books.js';
import { operatorOf } from '../../../src/core/auth/users.js';
import { forWriting } from '../../../src/core/tables/context.js';
import { journalFile } from '../../../src/features/accounting/formats/index.js';
import { journalThrough } from '../../../src/features/accounting/journal/actions.js';
import { settleRest } from '../../../src/features/bills/settle.js';
import { applyCredit, payDebt, settleDebts } from '../../../src/features/debts/index.js';
import { bytesOf } from '../reports/support.js';

export const BASES = [
  ['payments', 'payments'],
  ['invoices', 'invoices'],
  ['payments', 'invoices'],
];

export const setBases = (books: Books, [sales_basis, purchases_basis]) =>
  books.operate('set_accounting_settings', { sales_basis, purchases_basis });

export const report = async (books: Books, name: string, period: string) =>
  (await books.operate(`report_${name}`, { period })).data;

export async function journalOf(books: Books, period: string, format) {
  const head = (await books.operate('open_journal', { period })).data;
  return bytesOf(journalFile(format, journalThrough(books.operate, head)).content);
}

/** Writes below the chat and the matcher, so that each record is exactly what is said here. */
export function writer(books: Books) {
  const query = (text, ...values) => books.prisma.$queryRawUnsafe(text, ...values);
  async function write(work) {
    const { business, catalog } = await books.appContext();
    const actor = operatorOf(business);
    return books.prisma.$transaction((tx) => work(forWriting({ tx, actor, business, catalog, at: new Date() })));
  }
  async function insert(table, row) {
    const keys = Object.keys(row).filter((key) => row[key] !== undefined);
    const [{ id }] = await query(
      `INSERT INTO ${table} (${keys}) SELECT ${keys} FROM json_populate_record(null::${table}, $1::json) RETURNING id::text`,
      JSON.stringify(row),
    );
    return id;
  }
  /** `gross` is an amount, or amounts by tax rate. */
  function add(table, date, gross, rate, more = {}) {
    const parts = Object.entries(typeof gross === 'object' ? gross : { [rate]: gross }).map(([rate, amount]) => ({
      rate,
      gross: new Decimal(amount).toFixed(2),
      tax: Decimal.mul(amount, rate).div(Decimal.add(1, rate)).toFixed(2),
    }));
    const [total, tax] = ['gross', 'tax'].map((key) => Decimal.sum(...parts.map((part) => part[key])));
    return insert(`books.${table}`, {
      ...{ date, currency: 'EUR', gross_amount: total.toFixed(2), tax_amount: tax.toFixed(2) },
      ...{ net_amount: total.minus(tax).toFixed(2), tax_assumed: false },
      ...(parts.length > 1 ? { tax_parts: JSON.stringify(parts) } : { tax_rate: parts[0].rate }),
      ...more,
    });
  }
  /** `prices` are net, by tax rate. */
  async function invoice(number, customer, date, prices) {
    const details = { id: 1, name: 'Beispiel Sanitär', address: 'Werkstraße 1', pricesIncludeTax: false };
    await books.prisma.issuer.upsert({ where: { id: 1 }, create: details, update: details });
    const lines = Object.entries(prices).map(([tax_rate, unit_price]) => ({
      description: 'Work',
      unit_price,
      tax_rate,
    }));
    const [{ id }] = (await books.operate('draft_invoice', { customer, lines })).records;
    await query('UPDATE books.invoice SET date = $1::date WHERE id = $2::bigint', date, id);
    await query(`UPDATE books.invoice SET status = 'issued', number = $1 WHERE id = $2::bigint`, number, id);
    return { kind: 'invoice', id };
  }
  const account = (name, kind, opening_balance, opening_date) =>
    insert('books.money_account', { name, kind, currency: 'EUR', opening_balance, opening_date });
  const statement = (account_id, first_day, last_day, closing_balance) =>
    insert('bank_statements', {
      ...{ change_id: 0, layout: 'test', is_automatic: false },
      ...{ account_id, first_day, last_day, closing_day: last_day, closing_balance },
    });
  const pay = (debt, date, amount, system) => write((ctx) => payDebt(ctx, debt, { amount, date, system }));
  return { query, write, insert, add, invoice, account, statement, pay };
}

/** The figures that it must give were worked out apart from Kontor. */
export async function bookQuarter(books: Books) {
  const { add, account, insert, invoice, pay, statement, write } = writer(books);
  const [bank, cash, savings, staff] = [
    { money_account: await account('Girokonto', 'bank', '12000', '2025-09-30') },
    { money_account: await account('Kasse', 'cash', '150', '2025-09-30') },
    { money_account: await account('Tagesgeld', 'bank', '0', '2025-09-30') },
    { money_account: await account('Mitarbeiter Eins', 'staff') },
  ];
  const a = await insert('books.customer', { name: 'Kunde A', address: 'Weg 1' });
  await insert('books.customer', { name: 'Kunde B', address: 'Weg 2' });
  const bill = async (number, date, gross) => ({
    kind: 'supplier_bill',
    id: await add('supplier_bill', date, gross, 0.19, { vendor: 'Großhandel KG', number, category: 'materials' }),
  });

  await pay(await bill('87001', '2025-10-06', 2380), '2025-10-20', '2380', bank);
  await pay(await bill('G-771', '2025-11-20', -119), '2025-11-24', '-119', bank);
  const discounted = await bill('88123', '2025-12-01', 1190);
  await pay(discounted, '2025-12-10', '1166.20', bank);
  await write((ctx) => settleRest(ctx, discounted.id, '2025-12-10', true));
  await bill('88500', '2025-12-18', 595);

  const party = { side: 'revenue', party: a, currency: 'EUR' };
  await write((ctx) => settleDebts(ctx, party, { amount: '2000', date: '2025-11-10', debts: [], system: bank }));
  const final = await invoice('RE-2025-042', 'Kunde A', '2025-12-08', { 0.19: '5600' });
  await write((ctx) => applyCredit(ctx, party, { to: [final], date: '2025-12-08' }));
  await pay(final, '2025-12-15', '3000', bank);
  await pay(await invoice('RE-2025-043', 'Kunde B', '2025-12-09', { 0.19: '800' }), '2025-12-22', '500', bank);

  for (const [table, day, gross, rate, category, where] of [
    ['expense', '10-01', 850, 0, 'rent', bank],
    ['expense', '11-02', 850, 0, 'rent', bank],
    ['expense', '12-01', 850, 0, 'rent', bank],
    ['expense', '10-06', 357, 0, 'insurance', bank],
    ['expense', '10-12', 1500, 0, 'tax_payment', bank],
    ['expense', '10-30', 2100, 0, 'wages', bank],
    ['revenue', '12-03', 5000, 0, 'loan', bank],
    ['expense', '12-11', 59.5, 0.19, 'fuel', { ...cash, tax_assumed: true }],
    ['expense', '12-14', 47.6, 0.19, 'materials', staff],
    ['expense', '12-16', 36, 0, 'mileage', staff],
    ['expense', '12-23', 11.9, 0, 'fees', bank],
  ]) {
    await add(table, `2025-${day}`, gross, rate, { category, ...where });
  }
  for (const [day, amount, to] of [
    ['12-07', 1000, savings],
    ['12-09', 200, cash],
    ['12-21', 47.6, staff],
  ]) {
    const transfer = await add('expense', `2025-${day}`, amount, 0, { category: 'own_transfer', ...bank });
    await add('revenue', `2025-${day}`, amount, 0, { category: 'own_transfer', transfer, ...to });
  }
  await statement(bank.money_account, '2025-10-01', '2025-12-23', '11306.30');
}

const TEXTS = [
  'Plain',
  'He said "no" \\',
  '=1+1; 2',
  'Two\n2025-01-01 open Assets:X',
  'चावल की बोरी',
  'Größe 😀',
  null,
];

/** Half a year of everything, from 1 January 2024. The bank's balances are counted here, line by line. */
export async function bookAtRandom(books: Books, seed: number, steps: number) {
  let state = seed;
  const below = (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  const pick = (options) => options[below(options.length)];
  const dayOf = (number) => new Date(Date.UTC(2024, 0, 1 + number)).toISOString().slice(0, 10);
  const amount = () => ((1 + below(90_000)) / 100).toFixed(2);
  const amounts = () =>
    below(4) ? { [pick([0, 0.07, 0.16, 0.19, 0.19])]: amount() } : { 0.19: amount(), 0.07: amount() };

  const { add, account, insert, invoice, pay, query, statement, write } = writer(books);
  const opening = amount();
  const bank = await account('Bank "A"', 'bank', opening, dayOf(20));
  const others = [
    await account('bank a', 'bank', amount()),
    await account('गल्ला', 'cash', amount(), dayOf(100)),
    await account('Visa', 'card', `-${amount()}`, dayOf(5)),
    await account('Émile', 'staff'),
    undefined,
  ];
  const names = ['Ana', 'Bo "B" Ltd'];
  const customers = [];
  for (const name of names) customers.push(await insert('books.customer', { name }));

  const lines = [];
  const where = async (day, side, gross, currency = 'EUR') => {
    if (below(2)) return { money_account: pick(others) };
    const exact = Decimal.mul(gross, side === 'revenue' ? 1 : -1);
    // Some banks have a digit more than the currency.
    const moved = currency === 'EUR' ? exact.plus(below(9) ? 0 : '0.001') : exact.times('0.9137').toDecimalPlaces(2);
    const line = { date: dayOf(day + pick([0, 0, 1, 4])), amount: moved.toFixed() };
    lines.push(line);
    const bank_line = await insert('books.bank_line', {
      ...line,
      money_account: bank,
      currency: 'EUR',
      statement: 0,
      held_back: false,
    });
    return { money_account: bank, bank_line };
  };
  const defined = (values) => JSON.parse(JSON.stringify(values));

  const debts = [];
  for (let step = 0; step < steps; step++) {
    const day = Math.floor((step * 180) / steps);
    const [date, side, description] = [dayOf(day), pick(['revenue', 'expense']), pick(TEXTS)];
    const party = { side, party: side === 'revenue' ? pick(customers) : pick(names), currency: 'EUR' };
    const category = pick([null, 'services', 'rent', side === 'revenue' ? 'interest' : 'materials']);
    const choice = below(10);
    if (choice < 4) {
      const [gross, currency] = [amounts(), pick(['EUR', 'EUR', 'EUR', 'USD'])];
      const found = await where(day, side, Decimal.sum(...Object.values(gross)), currency);
      const outside = below(3) ? category : pick(['loan', 'private', 'tax_payment', 'own_transfer']);
      await add(side, date, gross, null, {
        description,
        currency,
        category: outside,
        tax_assumed: !below(3),
        ...found,
      });
    } else if (choice === 4) {
      debts.push({ side: 'revenue', ...(await invoice(`${seed}/${step}`, pick(names), date, amounts())) });
    } else if (choice < 7) {
      const [kind, column] = side === 'revenue' ? ['credit_sale', 'customer'] : ['supplier_bill', 'vendor'];
      const gross = below(5) ? amounts() : { 0.19: `-${amount()}` };
      debts.push({
        side,
        kind,
        id: await add(kind, date, gross, null, { description, category, [column]: party.party }),
      });
    } else if (choice === 7) {
      const gross = amount();
      const system = defined(await where(day, side, gross));
      await write((ctx) => settleDebts(ctx, party, { amount: gross, date, system, debts: below(2) ? [] : undefined }));
    } else if (choice === 8) await write((ctx) => applyCredit(ctx, party, { date }));
    else if (debts.length > 0) {
      const debt = pick(debts);
      const [{ left }] = await query(
        `SELECT outstanding_amount::text AS left FROM books.${debt.kind} WHERE id = ${debt.id}`,
      );
      const share = Decimal.div(left, pick([1, 3])).toFixed(2);
      if (Number(share) !== 0) await pay(debt, date, share, defined(await where(day, debt.side, share)));
    }
  }
  for (let day = 30; day <= 180; day += 30) {
    const counted = lines.filter(({ date }) => date > dayOf(20) && date <= dayOf(day));
    await statement(
      bank,
      dayOf(day - 29),
      dayOf(day),
      Decimal.sum(opening, ...counted.map((line) => line.amount)).toFixed(),
    );
  }
}
