// A plumbing firm's quarter, as its owner lives it in chat. The figures were worked out apart from Kontor.
import { expect, it } from 'vitest';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { useSender } from '../documents/sender.js';
import { pagesOf } from '../invoices/support.js';
import { QUARTER, statementOf } from './plumber.js';

const k = useKontor({ CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'de-DE' });
const { album } = useSender(k);

const JANUARY = [
  '02.01.26|DAUERAUFTRAG|Miete Werkstatt Januar|Vermietung Beispiel|-850',
  '14.01.26|ONLINE-UEBERWEISUNG|RE 88500|Grosshandel KG|-595',
  '20.01.26|GUTSCHR. UEBERWEISUNG|RE-2025-042 Rest|Kunde A|1664',
  '28.01.26|LOHN GEHALT|Lohn Januar|Mitarbeiter Eins|-2100',
  '30.01.26|ENTGELTABSCHLUSS|Kontofuehrung||-11.9',
];

function send(person, lines, opening) {
  return album(person, [{ name: 'umsaetze.csv', mimeType: 'text/csv', bytes: statementOf(lines, opening) }]);
}

/** One message on that day of 2025. The model hands it to the agent, which makes these calls. */
function tell(person, day, text, agent, ...calls) {
  const tables = calls.flatMap(([name]) => (name.startsWith('add_') ? name.slice(4) : []));
  k.script(agent, tables, together(...calls.map(([name, input]) => call(name, input))));
  return person.ask(text, { sentAt: Date.parse(`2025-${day}T12:00Z`) });
}

/** Likewise, for a job that needs no tap. */
async function done(...args: Parameters<typeof tell>) {
  const reply = await tell(...args);
  expect(reply.text).toMatch(/^✅/);
  return reply;
}

/** The answer, with plain spaces and without emphasis. */
async function answer(person, question, agent, name, input = {}) {
  return (await tell(person, '12-31', question, agent, [name, input])).text.replace(/\s/g, ' ').replaceAll('*', '');
}

async function issue(owner, day, text, draft) {
  await done(owner, day, text, 'biller', draft);
  const proposal = await tell(owner, day, 'Stell sie aus', 'biller', ['issue_invoice', {}]);
  const issued = await owner.press(proposal, proposal.choices[0].title);
  return (await pagesOf((issued.file ?? (await owner.next(k.patienceMs)).file).bytes)).join(' ');
}

it('gives every answer to the cent, and needs no repair the next month', async () => {
  const [owner, employee] = [await k.person(), await k.person('member', { name: 'Mitarbeiter Eins' })];
  // A message of today lets Kontor answer those that are dated earlier.
  for (const person of [owner, employee]) await person.ask('/help');
  const { operate } = k.kontor.books;
  await operate('set_invoice_details', {
    name: 'Beispiel Sanitär GmbH',
    address: 'Rohrweg 1',
    last_number: 'RE-2025-041',
  });
  await operate('set_mileage_rate', { rate: '0.30', unit: 'km' });
  for (const name of ['Kunde A', 'Kunde B']) await operate('add_customer', { name, address: 'Hauptstraße 2' });
  const holds = (account, balance) => ['state_balance', { account, balance, is_new: true, date: '2025-09-30' }];
  const accounts = [holds('Girokonto', '12000'), holds('Kasse', '150'), holds('Sparkonto', '0')];
  await done(owner, '10-01', 'Am 30.9.: Girokonto 12.000, Kasse 150, Sparkonto 0', 'banker', ...accounts);

  const bill = (day, text, number, gross_amount, more = {}) =>
    done(owner, day, text, 'bookkeeper', [
      'add_supplier_bill',
      { vendor: 'Großhandel', category: 'materials', number, gross_amount, ...more },
    ]);
  const work = (customer, unit_price) => ({
    customer,
    lines: [{ description: 'Bad', unit_price }],
    prices_include_tax: false,
  });
  await bill('10-06', 'Rechnung 87001 vom Großhandel, 2.380', '87001', '2380');
  await done(owner, '11-02', 'Angebot für Kunde A: Bad, 5.600 netto', 'biller', [
    'draft_quote',
    work('Kunde A', '5600'),
  ]);
  const deposit = { customer: 'Kunde A', amount: '2000', is_deposit: true, payment_method: 'bank_transfer' };
  await done(owner, '11-10', 'Kunde A hat 2.000 angezahlt', 'biller', ['receive_payment', deposit]);
  await bill('11-20', 'Gutschrift G-771 vom Großhandel, 119', 'G-771', '-119');
  await bill('12-01', 'Großhandel 88123: 1.190, 2% Skonto in 10 Tagen', '88123', '1190', {
    discount_percent: 2,
    discount_days: 10,
  });
  const final = await issue(owner, '12-08', 'Schlussrechnung für Kunde A', ['invoice_quote', { customer: 'Kunde A' }]);
  expect(final).toMatch(/RE-2025-042.*4\.664,00/);
  await issue(owner, '12-09', 'Rechnung an Kunde B: Bad, 800 netto', ['draft_invoice', work('Kunde B', '800')]);
  const fuel = { description: 'Tanken', gross_amount: '59.50', category: 'fuel', payment_method: 'cash' };
  await done(owner, '12-11', 'Getankt für 59,50 aus der Kasse', 'bookkeeper', ['add_expense', fuel]);
  const outlay = { gross_amount: '47.60', category: 'materials', payment_method: 'own_money_to_repay' };
  await done(employee, '12-14', 'Material für 47,60 ausgelegt', 'bookkeeper', ['add_expense', outlay]);
  await done(employee, '12-16', 'Bin 120 km privat gefahren', 'banker', [
    'record_mileage',
    { distance: '120', unit: 'km' },
  ]);
  await bill('12-18', 'Großhandel 88500: 595, fällig am 17.1.', '88500', '595', { due_date: '2026-01-17' });

  // The model proposes no category.
  k.model.respond(() => ({ text: '' }));
  expect((await send(owner, QUARTER, 12000)).text).toContain('= Rechnung 88123, Großhandel, abzüglich Skonto');
  // A preview of this length has its buttons on a second message.
  const imported = await owner.press(await owner.next(k.patienceMs), 'Importieren');
  expect(imported.text).toMatch(/Stimmt mit der Bank überein: 11\.306,30\s€ am 23\. Dez\. 2025\*$/);
  const rent = await owner.ask('/pruefen');
  expect(rent.text).toMatch(/Vermietung Beispiel · 3 Zahlungen.*Miete\?$/s);
  expect((await owner.press(rent, 'Stimmt, ohne Steuer')).text).toContain('nichts mehr zu prüfen');

  const balances = await answer(owner, 'Wie viel Geld haben wir?', 'banker', 'report_balances');
  expect(balances).toMatch(/Girokonto: 11\.306,30 €.*: 290,50 €.*Sparkonto: 1\.000,00 €/);
  expect(balances).not.toContain('ohne Konto');
  expect(await answer(owner, 'Wer schuldet uns Geld?', 'biller', 'report_owed')).toMatch(
    /Kunde A.*1\.664,00 €.*Kunde B.*452,00 €/,
  );
  expect(await answer(owner, 'Was schulden wir?', 'banker', 'report_payable')).toMatch(
    /Großhandel: 595,00 €.*Mitarbeiter Eins: 36,00 €.*: 5\.000,00 €/,
  );
  expect(await answer(owner, 'Was ist im Januar fällig?', 'payer', 'list_due_bills', { period: '2026-01' })).toMatch(
    /zu zahlen: 595,00 € • Großhandel · 88500 · 595,00 € · fällig am 17\. Jan\. 2026$/,
  );
  expect((await owner.ask('/report 2025-Q4')).text).toMatch(/Einnahmen: 5\.500,00/);
  for (const [sales_basis, purchases_basis, figures] of [
    ['payments', 'payments', /878,15 €.*564,30 €.*313,85 €/],
    ['invoices', 'invoices', /1\.216,00 €.*659,30 €.*556,70 €/],
    ['payments', 'invoices', /878,15 €.*659,30 €.*218,85 €/],
  ]) {
    await operate('set_accounting_settings', { sales_basis, purchases_basis });
    expect(await answer(owner, 'Wie viel Umsatzsteuer?', 'accountant', 'report_tax', { period: '2025-Q4' })).toMatch(
      figures,
    );
  }

  const january = await owner.press(await send(owner, JANUARY, 11306.3), 'Importieren');
  expect(january.text).toMatch(/Stimmt mit der Bank überein: 9\.413,40\s€/);
  expect(january.text).not.toContain('/pruefen');
  expect((await k.rows('supplier_bill')).filter((row) => Number(row.outstanding_amount) !== 0)).toEqual([]);
  expect((await operate('report_tax', { period: '2026-01' })).data).toMatchObject([
    { collected: '265.68', paid: '0.00' },
  ]);
}, 60_000);
