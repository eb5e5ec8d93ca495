import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { program } from '../../adapters/rest/client.js';
import { daysAgo, MIXED, sum, useBusiness } from '../invoices/business.js';
import { begin } from '../invoices/support.js';

const { k, people, done, refusal, row, draft, issue, issued, tell } = useBusiness();

const customerId = async (name) => (await k.rows('customer')).find((each) => each.name === name).id;
const recordsOf = async (name) => {
  const id = await customerId(name);
  return (await k.rows('revenue')).filter(({ customer }) => customer === id);
};
const owed = async (customer, period?, who = people.ada) =>
  (await done('report_owed', { customer, period }, who)).data[0]?.balance ?? '0.00';
const sell = (customer, gross_amount, more = {}, who = people.ada) =>
  done('add_credit_sale', { customer, gross_amount, ...more }, who);
const pay = (customer, amount, more = {}) => done('receive_payment', { customer, amount, ...more });
const change = (table, id, values) => ({
  table,
  ids: [id],
  set: Object.entries(values).map(([column, value]) => ({ column, value })),
});
const snapshotOf = async ({ id }) =>
  (await k.db.$queryRaw`SELECT content FROM invoice_papers WHERE invoice_id = ${id}`)[0].content;

it('books a payment on the account that was named', async () => {
  const { id } = (await done('add_money_account', { name: 'Second bank' })).data;
  await sell('Zeller', '30');
  await pay('Zeller', '50', { account: 'second bank' });
  await done('add_supplier_bill', { vendor: 'Zinc Ltd', gross_amount: '70' });
  await done('pay_bill', { supplier: 'Zinc Ltd', account: 'Second bank' });
  const records = [...(await recordsOf('Zeller')), (await k.rows('expense')).at(-1)];
  expect(records.map((each) => each.money_account)).toEqual([id, id, id]);
  expect(await refusal('receive_payment', { customer: 'Zeller', amount: '5', account: 'Nowhere' })).toContain(
    'Nowhere',
  );
});

describe('a deposit', () => {
  const JOB = [{ description: 'Bathroom', unit_price: '5600' }];

  it('is deducted by the final invoice with its tax, and is credit again once that is cancelled', async () => {
    const deposit = await pay('Albers', '2000', { is_deposit: true, date: daysAgo(28) });
    expect(deposit.text).toContain('Albers now has *€2,000.00* in credit.');
    const { id } = await draft(JOB, { customer: 'Albers' });
    const proposal = await tell(people.ada, 'issue it', 'issue_invoice', { invoice: `#${id}` });
    expect(proposal.text).toMatch(/€6,664\.00.*Less the deposit of .*: €2,000\.00\nLeft to pay: \*€4,664\.00\*/s);
    const invoice = await issue({ id });
    const deposits = [{ date: daysAgo(28), gross: '2000.00', tax: '319.33', rate: '0.19' }];
    expect((await snapshotOf(invoice)).deposits).toEqual(deposits);
    expect(await row('invoice', id)).toMatchObject({ outstanding_amount: '4664.00' });
    expect([await owed('Albers'), await owed('Albers', daysAgo(1))]).toEqual(['4664.00', '-2000.00']);

    const ids = deposit.data.revenue_ids;
    expect(await refusal('delete_records', { table: 'revenue', ids })).toContain('has been used');
    expect(await refusal('change_records', change('revenue', ids[0], { tax_rate: '0.07' }))).toContain('has been used');
    const offset = (await recordsOf('Albers')).at(-1);
    expect(await refusal('delete_records', { table: 'revenue', ids: [offset.id] })).toContain('no money moved');

    await done('record_payment', { invoice: invoice.number, amount: '3000' });
    const { records } = await done('cancel_invoice', { invoice: invoice.number, redraft: true });
    expect(await owed('Albers')).toBe('-5000.00');
    const advances = (await recordsOf('Albers')).filter(({ is_advance }) => is_advance);
    expect([sum(advances, 'gross_amount'), sum(advances, 'tax_amount')]).toEqual(['2000.00', '319.33']);
    const corrected = await issue(records[0]);
    expect(await snapshotOf(corrected)).toMatchObject({ deposits, paid: '3000' });
    await pay('Albers', null);
    const all = await recordsOf('Albers');
    expect([sum(all, 'gross_amount'), sum(all, 'tax_amount'), await owed('Albers')]).toEqual([
      '6664.00',
      '1064.00',
      '0.00',
    ]);

    const { data } = await done('show_customer_account', { customer: 'Albers' });
    expect(data.map(({ kind, balance }) => `${kind} ${balance}`)).toEqual([
      'payment -2000.00',
      'invoice 4664.00',
      'payment 1664.00',
      'credit_note -5000.00',
      'invoice 1664.00',
      'payment 0.00',
    ]);
  });

  it('is used oldest first, and what is left can be paid back with all of its tax', async () => {
    await pay('Brandt', '100', { is_deposit: true, tax_rate: '0.07', date: daysAgo(40) });
    await pay('Brandt', '200', { is_deposit: true, date: daysAgo(20) });
    expect((await snapshotOf(await issued(MIXED, { customer: 'Brandt' }))).deposits).toEqual([
      { date: daysAgo(40), gross: '100.00', tax: '6.54', rate: '0.07' },
      { date: daysAgo(20), gross: '126.00', tax: '20.12', rate: '0.19' },
    ]);
    expect(await refusal('refund_credit', { customer: 'Brandt', amount: '75' })).toContain('The credit is €74.00');
    expect((await done('refund_credit', { customer: 'Brandt' })).text).toContain('Brandt now owes nothing.');
    const all = await recordsOf('Brandt');
    expect([sum(all, 'gross_amount'), sum(all, 'tax_amount')]).toEqual(['226.00', '26.00']);
  });

  it('may be revenue that is booked already, and an overpayment is credit too', async () => {
    const { id } = (await done('add_revenue', { gross_amount: '812', description: 'Transfer' })).data;
    const asked = await tell(people.ada, 'Conti paid a deposit of 812', 'receive_payment', {
      customer: 'Conti',
      amount: '812',
      is_deposit: true,
    });
    await people.ada.press(asked, `Already booked #${id}`);
    expect(await recordsOf('Conti')).toMatchObject([{ id, is_advance: true }]);

    const { number: invoice } = await issued([{ description: 'Roof', unit_price: '1000' }], { customer: 'Conti' });
    const proposal = await tell(people.ada, 'Conti paid 400', 'record_payment', { invoice, amount: '400' });
    expect(proposal.text).toContain('€22.00 more than was outstanding');
    expect((await people.ada.press(proposal, proposal.choices[0].title)).text).toContain('*€22.00* in credit');
  });
});

describe('sales on credit', () => {
  it('keep what was paid when they are corrected or deleted', async () => {
    const { id } = (await sell('Dora', '119')).data;
    const [payment] = (await pay('Dora', '100')).data.revenue_ids;
    const tax = async () => sum(await recordsOf('Dora'), 'tax_amount');
    expect((await done('change_records', change('credit_sale', id, { gross_amount: '60' }))).text).toContain(
      '*€40.00* in credit',
    );
    await done('undo', {});
    expect(await recordsOf('Dora')).toMatchObject([{ id: payment, credit_sale: id, is_advance: null }]);
    await done('change_records', change('credit_sale', id, { tax_rate: '0' }));
    expect([await owed('Dora'), await tax()]).toEqual(['19.00', '0.00']);
    await done('change_records', change('credit_sale', id, { customer: 'Emil' }));
    expect([await owed('Dora'), await owed('Emil')]).toEqual(['-100.00', '119.00']);
    await done('change_records', change('revenue', payment, { customer: 'Emil' }));
    expect([await owed('Dora'), await owed('Emil')]).toEqual(['0.00', '19.00']);
    expect((await done('delete_records', { table: 'credit_sale', ids: [id] })).text).toContain(
      'Emil now has *€100.00*',
    );
  });

  it('are never paid twice by payments that come at once, nor their customer added twice', async () => {
    await Promise.all([sell('Fritz', '30'), sell('Fritz', '70')]);
    await Promise.all(['41', '42', '43'].map((amount) => pay('Fritz', amount)));
    const all = await recordsOf('Fritz');
    expect([
      sum(
        all.filter((each) => each.credit_sale),
        'gross_amount',
      ),
      await owed('Fritz'),
    ]).toEqual(['100.00', '-26.00']);
    const refunds = await Promise.all(
      [1, 2].map(() => begin(k, people.ada, 'refund_credit', { customer: 'Fritz', amount: '20' })),
    );
    expect(refunds.map(({ status }) => status).sort()).toEqual(['done', 'refused']);
  });

  it('are reported by age, and to a member only as far as they are theirs', async () => {
    await sell('Greta', '10', { date: daysAgo(100) });
    await sell('Greta', '20', { date: daysAgo(100), due_date: daysAgo(31) });
    expect((await sell('Greta', '40', {}, people.max)).text).toContain('*€40.00*. That counts only your own entries.');
    await pay('Greta', '4');
    const aged = async (period?) =>
      (await done('report_open_items', { period })).data.find(({ name }) => name === 'Greta');
    expect(await aged()).toMatchObject({
      days_over_90: '6.00',
      days_31_60: '20.00',
      not_due: '40.00',
      balance: '66.00',
    });
    expect(await aged(daysAgo(10))).toMatchObject({ days_61_90: '10.00', days_1_30: '20.00', balance: '30.00' });
    expect((await done('report_owed', {}, people.max)).data).toEqual([
      { name: 'Greta', currency: 'EUR', balance: '40.00' },
    ]);
  });
});

it('reports what is owed to suppliers, staff and lenders', async () => {
  await done('add_supplier_bill', { vendor: 'Großhandel', gross_amount: '595', date: daysAgo(9) });
  await done('add_expense', { gross_amount: '36', payment_method: 'own_money_to_repay' }, people.max);
  await done('add_revenue', { gross_amount: '5000', category: 'loan', date: daysAgo(9) });
  await done('add_expense', { gross_amount: '250', category: 'loan' });
  const payable = async (period?, who?) =>
    (await done('report_payable', { period }, who)).data.map(({ name, balance }) => `${name} ${balance}`);
  expect(await payable()).toEqual(['Großhandel 595.00', 'Max 36.00', 'Loan 4750.00']);
  expect(await payable(daysAgo(1))).toEqual(['Großhandel 595.00', 'Loan 5000.00']);
  expect(await payable(null, people.max)).toEqual(['Max 36.00']);
  expect((await people.ada.ask('/payable')).text).toContain('*Total: €5,381.00*');
  await done('add_expense', { gross_amount: '20', currency: 'USD', money_account: 'Max' });
  expect((await done('report_payable', {})).data).toContainEqual({
    name: 'Max',
    kind: 'staff',
    currency: 'USD',
    balance: '20.00',
  });
});

it('takes payments and refunds over REST, reports on them, and closes and reopens their period', async () => {
  const client = await program(k, 'admin', { may_approve: true });
  await sell('Hanna', '50', { date: '2020-02-01' });
  const path = `/v1/customers/${await customerId('Hanna')}`;
  const paid = await client.post(`${path}/payments`, { amount: '80', date: '2020-04-02' });
  expect([paid.status, paid.body.balance]).toEqual([201, '-30.00']);
  expect((await client.post(`${path}/refunds`, { amount: '31' })).status).toBe(409);
  expect((await client.post(`${path}/refunds`, {})).body.balance).toBe('0.00');
  const list = async (url) => (await client.get(url)).body.data;
  expect((await list(`${path}/account`)).map(({ balance }) => balance)).toEqual(['50.00', '-30.00', '0.00']);
  expect(await list('/v1/reports/owed?period=2020-Q1')).toEqual([{ name: 'Hanna', currency: 'EUR', balance: '50.00' }]);
  expect(await list('/v1/reports/open_items?period=2020-Q1')).toMatchObject([{ days_31_60: '50.00' }]);

  const period = { period: '2020-Q1' };
  const late = () => client.post('/v1/tables/expense/records', { gross_amount: '5', date: '2020-03-31' });
  expect((await (await program(k)).post('/v1/closings', period)).status).toBe(403);
  expect((await client.post('/v1/closings', period)).body.closed_through).toBe('2020-03-31');
  expect((await late()).status).toBe(409);
  expect((await client.post('/v1/reopenings', period)).body.closed_through).toBeNull();
  expect((await client.get('/v1/closings')).body.history).toHaveLength(2);
  expect((await late()).status).toBe(201);
});

it('keeps a balance that equals a plain tally, whatever is booked, changed, deleted or undone', async () => {
  const step = fc.record({
    kind: fc.constantFrom(
      'sell',
      'sell',
      'pay',
      'pay',
      'deposit',
      'refund',
      'invoice',
      'cancel',
      'change',
      'delete',
      'undo',
    ),
    cents: fc.integer({ min: 1, max: 9999 }),
    tax_rate: fc.constantFrom('0', '0.07', '0.19'),
  });
  let runs = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 14, maxLength: 14 }), async (steps) => {
    const customer = `#${(await done('add_customer', { name: `Tally ${++runs}` })).data.id}`;
    let [tally, last] = [0, undefined];
    const [sales, invoices] = [[], []];
    for (const { kind, cents, tax_rate } of steps) {
      const amount = (cents / 100).toFixed(2);
      const sale = sales.at(-1);
      const before = last;
      last = undefined;
      if (kind === 'sell') {
        sales.push({ id: (await sell(customer, amount, { tax_rate })).data.id, cents });
        tally += cents;
      } else if (kind === 'pay' || kind === 'deposit') {
        last = { cents, id: (await pay(customer, amount, { is_deposit: kind === 'deposit', tax_rate })).changeId };
        tally -= cents;
      } else if (kind === 'refund') {
        if ((await begin(k, people.ada, 'refund_credit', { customer, amount })).status === 'done') tally += cents;
      } else if (kind === 'invoice') {
        const lines = [{ description: 'Work', unit_price: amount, tax_rate }];
        invoices.push({ ...(await issued(lines, { customer, prices_include_tax: true })), cents });
        tally += cents;
      } else if (kind === 'cancel' && invoices.length > 0) {
        await done('cancel_invoice', { invoice: invoices.at(-1).number });
        tally -= invoices.pop().cents;
      } else if (kind === 'change' && sale) {
        await done('change_records', change('credit_sale', sale.id, { gross_amount: amount, tax_rate }));
        tally += cents - sale.cents;
        sale.cents = cents;
      } else if (kind === 'delete' && sale) {
        await done('delete_records', { table: 'credit_sale', ids: [sale.id] });
        tally -= sales.pop().cents;
      } else if (kind === 'undo' && before) {
        await done('undo', { change_ids: [before.id] });
        tally += before.cents;
      }
    }
    const expected = (tally / 100).toFixed(2);
    const statement = (await done('show_customer_account', { customer })).data;
    expect([await owed(customer), await owed(customer, daysAgo(0)), statement.at(-1)?.balance ?? '0.00']).toEqual([
      expected,
      expected,
      expected,
    ]);

    // Once all is settled, the records carry exactly the tax of the debts.
    await begin(k, people.ada, 'apply_credit', { customer });
    if (tally !== 0) await done(tally > 0 ? 'receive_payment' : 'refund_credit', { customer });
    const debts = [...(await k.rows('credit_sale')), ...(await k.rows('invoice'))].filter(
      (each) => `#${each.customer}` === customer,
    );
    const records = await recordsOf(`Tally ${runs}`);
    for (const key of ['gross_amount', 'tax_amount']) expect(sum(records, key)).toBe(sum(debts, key));
  });
  await fc.assert(property, { seed: 16, numRuns: 5, endOnFailure: true });
});
