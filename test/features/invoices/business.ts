// A business that is ready to invoice, with an admin, a member and one customer.
import { beforeAll, beforeEach, expect } from 'vitest';
import { Exact } from '../../../src/core/i18n/numerals.js';
import { type Person, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { begin, finish, pagesOf } from './support.js';

export const YEAR = new Date().getUTCFullYear();
export const DAYS = [{ description: 'Consulting', quantity: '3', unit: 'days', unit_price: '600' }];
export const MIXED = [
  { description: 'Work', unit_price: '100', tax_rate: '0.19' },
  { description: 'Book', unit_price: '100', tax_rate: '0.07' },
];
export const SENDER = { name: 'Müller & Söhne', address: 'Große Straße 12\n10115 Berlin' };

export const sum = (rows, key) => Exact.sum(0, ...rows.map((each) => each[key])).toFixed(2);
export const counterOf = ({ number }) => Number(number.split('-').at(-1));
export const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

/** Issued invoices cannot be deleted, so a file's tests share the books. Each starts from the same invoice details. */
export function useBusiness() {
  const k = useKontor({ TAX_RATE: '0.19', CURRENCY: 'EUR', SWEEP_MS: '300' });
  const people = {} as { ada: Person; max: Person };
  let issuer: Awaited<ReturnType<typeof k.db.issuer.findFirstOrThrow>>;

  async function done(action, input, who = people.ada, at = Date.now()) {
    const result = await begin(k, who, action, input, at);
    expect(result, JSON.stringify(result)).toMatchObject({ status: 'done' });
    return result;
  }
  const refusal = async (action, input, who = people.ada) => (await begin(k, who, action, input)).message;
  const row = async (table, id) => (await k.rows(table)).find((each) => each.id === Number(id));
  const payments = async ({ id }) => (await k.rows('revenue')).filter((each) => each.invoice === id);
  const draft = async (lines = DAYS, more = {}, who = people.ada) =>
    (await done('draft_invoice', { customer: 'Acme', lines, ...more }, who)).data;
  const issue = async ({ id }) => (await done('issue_invoice', { invoice: `#${id}` })).data;
  const issued = async (lines = DAYS, more = {}) => issue(await draft(lines, more));

  async function pdfOf(begun) {
    const [{ fileId }] = (await finish(k, begun)).files;
    return (await pagesOf((await k.db.file.findUnique({ where: { id: fileId } })).bytes)).join();
  }

  function tell(who, words, action, input) {
    k.model.reset();
    k.script('biller', [], call(action, input), { text: '' }, { text: '' });
    return who.ask(words);
  }

  beforeAll(async () => {
    people.ada = await k.person('admin', { name: 'Ada' });
    people.max = await k.person('member', { name: 'Max' });
    await done('add_customer', {
      name: 'Acme Žižkov s.r.o.',
      address: 'Dlouhá 1',
      postal_code: '110 00',
      city: 'Praha',
      tax_id: 'CZ12345678',
    });
    // Far above the ids of invoices, since a bare number may mean either.
    const last_number = `INV-${YEAR}-200`;
    await done('set_invoice_details', { ...SENDER, tax_id: 'DE123456789', prices_include_tax: false, last_number });
    issuer = await k.db.issuer.findFirstOrThrow();
  });

  beforeEach(async () => {
    await k.db.issuer.deleteMany();
    await k.db.issuer.create({ data: issuer });
  });

  return { k, people, done, refusal, row, payments, draft, issue, issued, pdfOf, tell };
}
