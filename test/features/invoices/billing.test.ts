import { describe, expect, it, onTestFinished } from 'vitest';
import { DAYS, MIXED, useBusiness } from './business.js';
import { begin } from './support.js';

const { k, people, done, refusal, row, draft, issue } = useBusiness();

describe('billing once', () => {
  it('turns a quote into one draft, and frees it when the draft is discarded', async () => {
    const quote = (await done('add_quote', { customer: 'Acme', lines: MIXED })).data;
    expect(quote.gross_amount).toBe('226.00');
    const results = await Promise.all(
      [1, 2].map(() => begin(k, people.ada, 'invoice_quote', { quote: `#${quote.id}` })),
    );
    expect(results.map(({ status }) => status).sort()).toEqual(['done', 'refused']);
    const { data } = results.find(({ status }) => status === 'done');
    expect(data).toMatchObject({ gross_amount: '226.00', tax_amount: '26.00' });
    expect(await row('quote', quote.id)).toMatchObject({ status: 'accepted', invoice: data.id });
    const { changeId } = await done('cancel_invoice', { invoice: `#${data.id}` });
    await done('invoice_quote', { customer: 'Acme' });
    expect(await refusal('undo', { change_ids: [changeId] })).toContain('changed since');
    const declined = (await done('add_quote', { customer: 'Acme', status: 'declined', lines: DAYS })).data;
    expect(await refusal('invoice_quote', { quote: declined.id })).toContain('declined');
  });

  it("bills a customer's hours once, and frees them on undo and on a credit note", async () => {
    await done('add_customer', { name: 'Hourly' });
    await done('add_project', { name: 'Roof', customer: 'Hourly' });
    await done('add_time_entry', { hours: '2.5', date: '2025-03-03', customer: 'Hourly', description: 'Survey' });
    await done('add_time_entry', { hours: '4', date: '2025-04-01', project: 'Roof' }, people.max);
    await done('add_time_entry', { hours: '9', customer: 'Acme' });
    const input = { customer: 'Hourly', hourly_rate: '80' };
    for (const [narrower, who, net] of [
      [{ period: '2025-03' }, people.ada, '200.00'],
      [{ customer: null, project: 'Roof' }, people.ada, '320.00'],
      [{}, people.max, '320.00'],
    ]) {
      expect((await done('invoice_time', { ...input, ...narrower }, who)).data.net_amount).toBe(net);
      await done('undo', {}, who);
    }
    const results = await Promise.all([1, 2].map(() => begin(k, people.ada, 'invoice_time', input)));
    expect(results.flatMap(({ message }) => message ?? [])).toEqual(['There are no unbilled hours for that.']);
    const { data } = results.find(({ status }) => status === 'done');
    expect(await row('invoice', data.id)).toMatchObject({
      net_amount: '520.00',
      service_from: '2025-03-03',
      service_until: '2025-04-01',
    });
    const { records } = await done('cancel_invoice', { invoice: (await issue(data)).number, redraft: true });
    expect(await refusal('invoice_time', input)).toContain('no unbilled hours');
    await done('cancel_invoice', { invoice: (await issue(records[0])).number });
    expect((await done('invoice_time', input)).data.net_amount).toBe('520.00');
  });
});

it('drafts, bills hours and books a payment after optional columns were archived', async () => {
  await done('add_customer', { name: 'Sparse' });
  await done('add_time_entry', { hours: '9', customer: 'Sparse' });
  for (const [table, columns] of Object.entries({
    invoice: ['project', 'service_from', 'notes'],
    invoice_line: ['unit'],
    revenue: ['description', 'payment_method'],
  })) {
    const archive = (archived) =>
      done('change_table', { table, change_columns: columns.map((column) => ({ column, archived })) });
    await archive(true);
    onTestFinished(() => archive(false));
  }
  const lines = [{ description: 'Work', unit: null, unit_price: '100' }];
  expect((await draft(lines, { project: null })).gross_amount).toBe('119.00');
  expect(await refusal('draft_invoice', { customer: 'Acme', lines, notes: 'Thanks' })).toContain('cannot be set');
  const { number } = await issue((await done('invoice_time', { customer: 'Sparse', hourly_rate: '10' })).data);
  expect((await done('record_payment', { invoice: number, payment_method: 'cash' })).data.amount).toBe('107.10');
});

it('books a payment whatever an admin has required of revenue, and lets them stop requiring it', async () => {
  const require = (table, columns, required) => [
    'change_table',
    { table, change_columns: columns.map((column) => ({ column, required })) },
  ];
  await done(...require('revenue', ['customer', 'category'], true));
  expect(await refusal('add_revenue', { gross_amount: '5' })).toContain('customer');
  const { number } = await issue(await draft([{ description: 'Work', unit_price: '100' }]));
  expect((await done('record_payment', { invoice: number })).data.amount).toBe('119.00');

  await done(...require('revenue', ['customer', 'category'], false));
  await done('add_revenue', { gross_amount: '5' });
  expect(await refusal(...require('invoice', ['customer'], false))).toContain('Kontor relies on customer');
});
