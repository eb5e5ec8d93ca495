import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { counterOf, DAYS, daysAgo, MIXED, sum, useBusiness, YEAR } from './business.js';
import { begin } from './support.js';

const { k, people, done, refusal, row, payments, draft, issue, issued, tell } = useBusiness();

describe('payments', () => {
  it('books parts with their tax, and follows a change, a deletion and an undo', async () => {
    const invoice = await issued(MIXED);
    const state = async () => row('invoice', invoice.id).then((now) => `${now.status} ${now.outstanding_amount}`);
    const first = await done('record_payment', { invoice: String(counterOf(invoice)), amount: '113' });
    expect(first.text).toContain('€113.00 is still outstanding');
    const ids = [first.data.revenue_id];
    expect(await row('revenue', ids[0])).toMatchObject({ tax_amount: '13.00', tax_rate: null, tax_assumed: false });
    await done('change_records', { table: 'revenue', ids, set: [{ column: 'gross_amount', value: '56.50' }] });
    expect(await row('revenue', ids[0])).toMatchObject({ tax_amount: '6.50' });
    expect(await state()).toBe('issued 169.50');
    await done('record_payment', { invoice: invoice.number });
    expect(await state()).toBe('paid 0.00');
    expect(await refusal('record_payment', { invoice: invoice.number })).toContain('already paid');
    for (const [column, value] of [
      ['gross_amount', '60'],
      ['currency', 'USD'],
    ]) {
      expect(await refusal('change_records', { table: 'revenue', ids, set: [{ column, value }] })).toContain('payment');
    }
    await done('undo', {});
    expect(await state()).toBe('issued 169.50');
    const { changeId } = await done('delete_records', { table: 'revenue', ids });
    expect(await state()).toBe('issued 226.00');
    await done('record_payment', { invoice: invoice.number });
    expect(await refusal('undo', { change_ids: [changeId] })).toContain('no more than its total');
  });

  it("adds up to the invoice's tax to the cent, however it is split", async () => {
    const cents = fc.integer({ min: 1, max: 3000 }).map((n) => (n / 100).toFixed(2));
    const property = fc.asyncProperty(fc.uniqueArray(cents, { maxLength: 3 }), cents, async (parts, price) => {
      const invoice = await issued([...MIXED, { description: 'Rebate', unit_price: `-${price}`, tax_rate: '0.05' }]);
      for (const amount of [...parts, null]) await done('record_payment', { invoice: invoice.number, amount });
      const rows = await payments(invoice);
      expect([sum(rows, 'gross_amount'), sum(rows, 'tax_amount')]).toEqual([invoice.gross_amount, invoice.tax_amount]);
    });
    await fc.assert(property, { seed: 5, numRuns: 4 });
  });

  it('books once when two people report it at once', async () => {
    const invoice = await issue(await draft(DAYS, {}, people.max));
    await Promise.all(
      [people.ada, people.max, people.ada].map((who) => begin(k, who, 'record_payment', { invoice: invoice.number })),
    );
    expect(await payments(invoice)).toHaveLength(1);
  });

  it('asks before it books the same part again, or money that is in revenue already', async () => {
    const { id } = (await done('add_revenue', { gross_amount: '1642', description: 'Bank', tax_rate: '0' })).data;
    const invoice = await issued();
    await done('record_payment', { invoice: invoice.number, amount: '500' });
    expect(
      (await tell(people.ada, 'Acme paid 500', 'record_payment', { invoice: invoice.number, amount: '500' })).text,
    ).toMatch(/^❓.*same amount/s);
    const question = await tell(people.ada, 'Acme paid the rest', 'record_payment', { invoice: invoice.number });
    expect((await people.ada.press(question, `Already booked #${id}`)).text).toContain('paid in full');
    const rows = await payments(invoice);
    expect([rows.length, sum(rows, 'tax_amount')]).toEqual([2, '342.00']);
  });

  it('offers a bank line of weeks ago as the payment, but no transfer between own accounts', async () => {
    const line = (await done('add_revenue', { gross_amount: '777', date: daysAgo(20) })).data;
    await done('add_revenue', { gross_amount: '777', date: daysAgo(1), category: 'own_transfer' });
    const then = Date.now() - 30 * 86_400_000;
    const { id } = await draft([{ description: 'Audit', unit_price: '777', tax_rate: '0' }]);
    const { number: invoice } = (await done('issue_invoice', { invoice: `#${id}` }, people.ada, then)).data;
    const { choices } = await tell(people.ada, 'Acme paid the audit', 'record_payment', { invoice });
    expect(choices.map(({ title }) => title)).toEqual(['A new payment', `Already booked #${line.id}`, 'Cancel']);
    expect((await done('record_payment', { invoice, date: daysAgo(0) })).text).toContain('Saved');
  });

  it('takes neither a year nor the id of another invoice for the number that was said', async () => {
    await done('add_customer', { name: 'Twins' });
    // A series of its own, so that the ids jump past the numbers that other tests say.
    await done('set_invoice_details', { last_number: `TW-${YEAR}-500` });
    const paid = await issued(DAYS, { customer: 'Twins' });
    await done('record_payment', { invoice: paid.number });
    const counter = counterOf(paid);
    await k.db.$executeRaw`SELECT setval(pg_get_serial_sequence('books.invoice', 'id'), ${counter - 1})`;
    const open = await issued(DAYS, { customer: 'Twins' });
    expect(open.id).toBe(counter);

    const { choices } = (await begin(k, people.ada, 'record_payment', { invoice: String(counter) })).reply;
    expect(choices.map(({ title }) => title)).toEqual([open.number, paid.number, 'Cancel']);
    expect(await refusal('record_payment', { invoice: String(YEAR), customer: 'Twins' })).toContain('no record');
    expect(await payments(open)).toEqual([]);
  });

  it('says that a customer has no unpaid invoice, or no draft', async () => {
    await done('add_customer', { name: 'Settled' });
    expect(await refusal('record_payment', { customer: 'Settled' })).toContain('no unpaid invoice');
    expect(await refusal('issue_invoice', { customer: 'Settled' })).toContain('no draft invoice');
  });

  it('refuses what an invoice cannot take', async () => {
    const { number: invoice } = await issued();
    expect(await refusal('record_payment', { invoice, date: daysAgo(-2) })).toContain('still to come');
    expect(await refusal('record_payment', { invoice, amount: '-1' })).toContain('Only €0.00');
    expect(await refusal('record_payment', { invoice, amount: '1.005' })).toContain('no amount');
    expect(await refusal('record_payment', { invoice, amount: '5', currency: 'usd' })).toContain('is in EUR');
    expect(await refusal('record_payment', { invoice: `#${(await draft()).id}` })).toContain('still a draft');
    for (const action of ['record_payment', 'send_invoice_pdf', 'cancel_invoice']) {
      expect(await refusal(action, { invoice }, people.max)).toContain('no record');
    }
  });

  it('says who owes what, by currency and within the rights of who asks', async () => {
    await done('add_customer', { name: 'Debtor' });
    const late = await issued(DAYS, { customer: 'Debtor' });
    await issued(MIXED, { customer: 'Debtor', currency: 'USD', due_date: '2999-01-01' });
    await draft(DAYS, { customer: 'Debtor' });
    await done('record_payment', { invoice: late.number, amount: '142' });
    expect((await people.ada.ask('/owed Debtor')).text).toContain('*Total: €2,000.00 + $226.00*');
    expect((await people.max.ask('/owed Debtor')).text).toBe('*Owed to you · yours · Debtor*\nNothing.');
    const overdue = (days) =>
      done('list_unpaid', { customer: 'Debtor', overdue_only: true }, people.ada, Date.now() + days * 86_400_000);
    expect((await overdue(14)).data.count).toBe(0);
    expect((await overdue(15)).data.invoices).toMatchObject([{ number: late.number, outstanding: '2000.00' }]);
    expect((await begin(k, people.ada, 'record_payment', { customer: 'Debtor' })).reply.text).toContain('which one');
  });
});
