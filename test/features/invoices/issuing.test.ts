import { beforeEach, describe, expect, it, vi } from 'vitest';
import { counterOf, DAYS, MIXED, SENDER, sum, useBusiness, YEAR } from './business.js';
import { begin, pagesOf } from './support.js';

vi.mock('pdfkit', () => {
  throw new Error('The server must not set type in its own process.');
});

const { k, people, done, refusal, row, payments, draft, issued, pdfOf, tell } = useBusiness();

describe('the first invoice', () => {
  beforeEach(async () => {
    await k.db.issuer.deleteMany();
  });

  it('asks a member whether prices are net, and keeps no setting from the answer', async () => {
    const before = await k.rows('invoice');
    const question = await tell(people.max, 'invoice Acme 3 days at 600', 'draft_invoice', {
      customer: 'Acme',
      lines: DAYS,
    });
    expect((await people.max.press(question, 'Tax included')).text).toContain('*€1,800.00*');
    expect(await k.db.issuer.count()).toBe(0);
    await done('undo', {}, people.max);
    expect(await k.rows('invoice')).toEqual(before);
  });

  it('asks an admin once, and shows the answer and the assumed rate on each draft', async () => {
    const before = await k.rows('invoice');
    const question = await tell(people.ada, 'invoice Acme 3 days at 600', 'draft_invoice', {
      customer: 'Acme',
      lines: DAYS,
    });
    expect(await k.rows('invoice')).toEqual(before);
    const first = await people.ada.press(question, 'Tax included');
    expect(first.text).toMatch(/3 days × €600.00.*19% assumed/s);
    const second = await tell(people.ada, 'again Acme 3 days at 600', 'draft_invoice', {
      customer: 'Acme',
      lines: DAYS,
    });
    expect(second.text).toContain('Prices include tax: yes');
    expect((await done('add_invoice', { customer: 'Acme', lines: DAYS })).data.gross_amount).toBe('1800.00');
    await done('set_invoice_details', { prices_include_tax: false });
    expect((await done('draft_invoice', { customer: 'Acme', lines: DAYS })).text).toContain('Prices include tax: no');
    expect(await draft()).toMatchObject({ net_amount: '1800.00', tax_amount: '342.00', gross_amount: '2142.00' });
  });

  it("needs the business's details, and warns before it starts a series", async () => {
    await done('set_invoice_details', { prices_include_tax: false });
    const { id } = await draft();
    expect(await refusal('issue_invoice', { invoice: `#${id}` })).toContain('name and address');
    await done('set_invoice_details', SENDER);
    const proposal = await tell(people.ada, 'issue it', 'issue_invoice', { invoice: `#${id}` });
    expect(proposal.text).toContain(`starts your numbers at ${YEAR}-001`);
    expect(proposal.text).toContain('Not on it: Tax ID, Bank details');
    await people.ada.press(proposal, 'Cancel');
  });

  it("continues the business's series after an admin's tap, and sends both the PDF", async () => {
    const details = {
      ...SENDER,
      prices_include_tax: false,
      tax_id: 'DE123456789',
      bank_details: 'IBAN DE89 3704',
      legal_note: 'HRB 1',
      last_number: `RE-${YEAR}-041`,
    };
    expect((await done('set_invoice_details', details)).text).toContain(`Next number: RE-${YEAR}-042`);
    expect(await refusal('set_invoice_details', details, people.max)).toContain('role');
    const { id } = await draft(DAYS, {}, people.max);
    // WhatsApp delivers the proposal only to someone who has written in the last 24 hours.
    await people.ada.ask('/owed');
    await tell(people.max, 'issue it', 'issue_invoice', { invoice: `#${id}` });
    const proposal = await people.ada.next();
    expect(await row('invoice', id)).toMatchObject({ status: 'draft', number: null });

    const card = await people.ada.press(proposal, 'Approve');
    expect(card.text).toContain(`Issued: Invoice RE-${YEAR}-042`);
    expect(card.choices).toEqual([]);
    const { file } = await people.ada.next();
    expect(file.name).toBe(`Invoice-RE-${YEAR}-042.pdf`);
    const [page] = await pagesOf(file.bytes);
    for (const text of [
      'Müller & Söhne',
      'Acme Žižkov s.r.o.',
      '110 00 Praha',
      'CZ12345678',
      'DE123456789',
      'IBAN DE89 3704',
      'HRB 1',
      'Tax 19% on €1,800.00',
      '€2,142.00',
      'Service date',
      'Due date',
    ]) {
      expect(page).toContain(text);
    }
    const copies = [await people.max.next(), await people.max.next(), await people.max.next()];
    expect(copies[2].file.bytes).toEqual(file.bytes);
  });
});

describe('issuing', () => {
  it('leaves no gap and no double when many are issued at once, some twice and some refused', async () => {
    const before = counterOf(await issued());
    await done('add_customer', { name: '株式会社さくら' });
    const drafts = [];
    for (let n = 0; n < 6; n++) drafts.push(await draft(DAYS, n % 3 === 1 ? { customer: '株式会社さくら' } : {}));
    const results = await Promise.all(
      [...drafts, ...drafts].map(({ id }) => begin(k, people.ada, 'issue_invoice', { invoice: `#${id}` })),
    );
    const counters = results.flatMap((result) => (result.status === 'done' ? counterOf(result.data) : []));
    expect(counters.sort((a, b) => a - b)).toEqual([1, 2, 3, 4].map((n) => before + n));
    expect(results[1].message).toContain('cannot print 株 式 会 社');
  });

  it.each(['900', '7', '0001', '1000'])('does not move a series in use to %s', async (counter) => {
    await issued();
    expect(await refusal('set_invoice_details', { next_number: `INV-${YEAR}-${counter}` })).toContain('cannot skip');
  });

  it("backdates into last year only once it knows that year's last number, and starts a new year at 1", async () => {
    const input = { invoice: `#${(await draft(DAYS, { customer: 'Acme' })).id}`, date: `${YEAR - 1}-12-31` };
    expect(await refusal('issue_invoice', input)).toContain('earlier series');
    await done('set_invoice_details', { last_number: `INV-${YEAR - 1}-117` });
    expect((await done('issue_invoice', input)).data.number).toBe(`INV-${YEAR - 1}-118`);
    const next = await done(
      'issue_invoice',
      { invoice: `#${(await draft()).id}` },
      people.ada,
      Date.UTC(YEAR + 1, 0, 2),
    );
    expect(next.data.number).toBe(`INV-${YEAR + 1}-001`);
  });

  it('keeps a proposal valid while another invoice is issued, and asks again when the customer changed', async () => {
    await done('add_customer', { name: 'Birch', address: 'Old Road 1' });
    const proposal = await tell(people.ada, 'issue', 'issue_invoice', {
      invoice: `#${(await draft(DAYS, { customer: 'Birch' })).id}`,
    });
    await done('change_records', {
      table: 'customer',
      where: [{ column: 'name', op: '=', values: ['Birch'] }],
      set: [{ column: 'address', value: 'New Road 2' }],
    });
    const again = await people.ada.press(proposal, 'Approve');
    expect(again.text).toMatch(/New Road 2.*have changed/s);
    const other = await issued();
    expect((await people.ada.press(again, 'Approve')).text).toContain(`-${counterOf(other) + 1}`);
    await people.ada.next();
  });

  it('fixes both parties, on the invoice and on its credit note', async () => {
    const { id } = (await done('add_customer', { name: 'Cedar', address: 'First Lane' })).data;
    const { number } = await issued(DAYS, { customer: 'Cedar' });
    await done('change_records', { table: 'customer', ids: [id], set: [{ column: 'address', value: 'Second Lane' }] });
    await done('set_invoice_details', { tax_id: 'DE999999999' });
    expect(await pdfOf(await done('send_invoice_pdf', { invoice: number }))).toMatch(/DE123456789.*First Lane/);
    expect((await done('cancel_invoice', { invoice: number })).text).toMatch(/DE123456789.*First Lane/s);
  });

  it('is never edited, deleted or undone, not even in SQL', async () => {
    const { id } = await issued();
    const line = (await k.rows('invoice_line')).find((each) => each.invoice === id);
    for (const [action, input] of [
      ['undo', {}],
      ['change_records', { table: 'invoice', ids: [id], set: [{ column: 'notes', value: 'x' }] }],
      ['change_records', { table: 'invoice_line', ids: [line.id], set: [{ column: 'quantity', value: '4' }] }],
      ['add_invoice_line', { invoice: `#${id}`, description: 'More', unit_price: '1' }],
      ['delete_records', { table: 'invoice', ids: [id] }],
    ]) {
      expect(await refusal(action, input)).toContain('An issued invoice cannot be changed');
    }
    for (const statement of [
      `UPDATE books.invoice SET status = 'draft' WHERE id = ${id}`,
      `UPDATE books.invoice SET number = 'X' WHERE id = ${id}`,
      `DELETE FROM books.invoice_line WHERE invoice = ${id}`,
      `UPDATE invoice_papers SET content = '{}' WHERE invoice_id = ${id}`,
    ]) {
      await expect(k.db.$executeRawUnsafe(statement)).rejects.toThrow('issued invoice');
    }
    await k.db.$executeRawUnsafe(`UPDATE books.invoice SET status = 'paid', outstanding_amount = 0 WHERE id = ${id}`);
    expect(await row('invoice', id)).toMatchObject({ status: 'issued', outstanding_amount: '2142.00' });
  });

  it.each([
    [[{ description: 'Gift', unit_price: '0' }], {}, {}, 'above zero'],
    [DAYS, { due_date: '2020-01-01' }, {}, 'due before'],
    [DAYS, { service_from: '2020-02-01', service_until: '2020-01-01' }, {}, 'ends before'],
    [DAYS, {}, { date: '2999-01-01' }, 'future'],
  ])('refuses a draft that makes no sense: %#', async (lines, values, input, words) => {
    expect(await refusal('issue_invoice', { invoice: `#${(await draft(lines, values)).id}`, ...input })).toContain(
      words,
    );
  });

  it('rounds tax once for each rate, in the digits of the currency', async () => {
    const lines = Array(10).fill({ description: 'Screw', unit_price: '0.13' });
    expect(await draft(lines)).toMatchObject({ net_amount: '1.30', tax_amount: '0.25' });
    expect(await draft([{ description: 'Tea', unit_price: '333' }], { currency: 'JPY' })).toMatchObject({
      gross_amount: '396',
    });
  });

  it('totals a draft again when net becomes gross, and when that is undone', async () => {
    const { id } = await draft(MIXED);
    await done('change_records', {
      table: 'invoice',
      ids: [id],
      set: [{ column: 'prices_include_tax', value: 'true' }],
    });
    expect(await row('invoice', id)).toMatchObject({ gross_amount: '200.00', tax_amount: '22.51' });
    await done('undo', {});
    expect(await row('invoice', id)).toMatchObject({ gross_amount: '226.00', tax_amount: '26.00' });
    expect(await pdfOf(await done('send_invoice_pdf', { invoice: `#${id}` }))).toContain('This is a draft');
  });
});

describe('credit notes', () => {
  it('mirrors the invoice under the next number, once, and lets a payment be refunded', async () => {
    const invoice = await issued(MIXED);
    await done('record_payment', { invoice: invoice.number, amount: '100' });
    const note = await done('cancel_invoice', { invoice: invoice.number, reason: 'Order withdrawn' });
    expect(note.data).toMatchObject({ gross_amount: '-226.00', tax_amount: '-26.00' });
    expect(counterOf(note.data)).toBe(counterOf(invoice) + 1);
    expect(note.text).toContain('€100.00 was paid');
    expect(await pdfOf(note)).toMatch(new RegExp(`cancels invoice ${invoice.number}.*-€226.00 Order withdrawn`));
    expect(await refusal('undo', {})).toContain('cannot be changed');
    for (const { number } of [invoice, note.data]) {
      expect(await refusal('cancel_invoice', { invoice: number })).toContain('cancelled already');
      expect(await refusal('record_payment', { invoice: number })).toContain('nothing is owed');
    }
    await done('record_payment', { invoice: invoice.number, amount: '-100' });
    expect(sum(await payments(invoice), 'tax_amount')).toBe('0.00');
    expect(await row('invoice', invoice.id)).toMatchObject({ status: 'cancelled', outstanding_amount: null });
  });

  it('carries what was paid over to the corrected invoice, and counts it once', async () => {
    const invoice = await issued();
    await done('record_payment', { invoice: invoice.number, amount: '1000' });
    const before = sum(await k.rows('revenue'), 'gross_amount');
    const { records } = await done('cancel_invoice', { invoice: invoice.number, redraft: true });
    await done('change_records', {
      table: 'invoice_line',
      ids: [records[1].id],
      set: [{ column: 'quantity', value: '2' }],
    });
    const result = await done('issue_invoice', { invoice: `#${records[0].id}` });
    expect(await pdfOf(result)).toMatch(/replaces the cancelled invoice.*Amount due €428.00/);
    expect(await row('invoice', records[0].id)).toMatchObject({ outstanding_amount: '428.00' });
    expect(sum(await k.rows('revenue'), 'gross_amount')).toBe(before);
  });

  it('says what was paid beyond the corrected invoice, which can then be refunded', async () => {
    const invoice = await issued();
    await done('record_payment', { invoice: invoice.number });
    const { records } = await done('cancel_invoice', { invoice: invoice.number, redraft: true });
    const set = [{ column: 'quantity', value: '2' }];
    await done('change_records', { table: 'invoice_line', ids: [records[1].id], set });
    const { text } = await done('issue_invoice', { invoice: `#${records[0].id}` });
    expect(text).toContain(`€714.00 paid on ${invoice.number} does not count`);
    await done('record_payment', { invoice: invoice.number, amount: '-714' });
    expect(sum(await payments(invoice), 'gross_amount')).toBe('0.00');
  });
});
