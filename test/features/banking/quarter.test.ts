// A plumbing firm's quarter, as its owner lives it in chat. The figures were worked out apart from Kontor.
import { expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { useSender } from '../documents/sender.js';
import { act } from '../invoices/support.js';
import { balancesIn, issueInvoice } from './statements-support.js';

const k = useKontor({ CURRENCY: 'EUR', TAX_RATE: '0.19', LOCALE: 'de-DE', OPENAI_API_KEY: '' });
const { album } = useSender(k);

/** Day, kind, purpose, party and amount. */
const QUARTER = [
  '01.10.25|DAUERAUFTRAG|Miete Werkstatt Oktober|Vermietung Beispiel|-850',
  '06.10.25|FOLGELASTSCHRIFT|Betriebshaftpflicht Q4|Beispiel Versicherung AG|-357',
  '12.10.25|ONLINE-UEBERWEISUNG|Umsatzsteuer Q3 2025|Finanzamt|-1500',
  '20.10.25|ONLINE-UEBERWEISUNG|RE 87001 Material|Grosshandel KG|-2380',
  '30.10.25|LOHN GEHALT|Lohn Oktober|Mitarbeiter Eins|-2100',
  '02.11.25|DAUERAUFTRAG|Miete Werkstatt November|Vermietung Beispiel|-850',
  '10.11.25|GUTSCHR. UEBERWEISUNG|Anzahlung Bad|Kunde A|2000',
  '24.11.25|GUTSCHR. UEBERWEISUNG|Erstattung Gutschrift G-771|Grosshandel KG|119',
  '01.12.25|DAUERAUFTRAG|Miete Werkstatt Dezember|Vermietung Beispiel|-850',
  '03.12.25|GUTSCHR. UEBERWEISUNG|Auszahlung Darlehen 4711|Beispielbank|5000',
  '07.12.25|UEBERTRAG|Umbuchung auf Tagesgeld|Beispiel Sanitaer GmbH|-1000',
  '09.12.25|BARGELDAUSZAHLUNG|GA 00012 Bargeld||-200',
  '10.12.25|ONLINE-UEBERWEISUNG|RE 88123 abzgl. 2% Skonto|Grosshandel KG|-1166.2',
  '15.12.25|GUTSCHR. UEBERWEISUNG|RE-2025-042 Teilzahlung|Kunde A|3000',
  '21.12.25|ONLINE-UEBERWEISUNG|Auslagen Baumarkt|Mitarbeiter Eins|-47.6',
  '22.12.25|GUTSCHR. UEBERWEISUNG|RE 2025 043 Abschlag|Kunde B GmbH|500',
  '23.12.25|ENTGELTABSCHLUSS|Kontofuehrung||-11.9',
];
const JANUARY = [
  '02.01.26|DAUERAUFTRAG|Miete Werkstatt Januar|Vermietung Beispiel|-850',
  '14.01.26|ONLINE-UEBERWEISUNG|RE 88500|Grosshandel KG|-595',
  '20.01.26|GUTSCHR. UEBERWEISUNG|RE-2025-042 Rest|Kunde A|1664',
  '28.01.26|LOHN GEHALT|Lohn Januar|Mitarbeiter Eins|-2100',
  '30.01.26|ENTGELTABSCHLUSS|Kontofuehrung||-11.9',
];

function send(person, lines, opening) {
  let balance = opening;
  const german = (amount) => amount.toFixed(2).replace('.', ',');
  const rows = lines.map((each) => {
    const cells = each.split('|');
    balance += Number(cells[4]);
    return ['DE02120300000000202051', ...cells.slice(0, 4), german(Number(cells[4])), 'EUR', german(balance)].join(';');
  });
  const head =
    'Auftragskonto;Buchungstag;Buchungstext;Verwendungszweck;Beguenstigter/Zahlungspflichtiger;Betrag;Waehrung;Saldo';
  return album(person, [
    { name: 'umsaetze.csv', mimeType: 'text/csv', bytes: Buffer.from([head, ...rows].join('\n')) },
  ]);
}

const sum = (rows, key) => Number(rows.reduce((total, row) => total + Number(row[key]), 0).toFixed(2));

it('agrees with the bank after one tap, and needs no repair the next month', async () => {
  const { books } = k.kontor;
  const [owner, employee] = [await k.person(), await k.person('member', { name: 'Mitarbeiter Eins' })];
  for (const [name, kind, opening_balance] of [
    ['Girokonto', 'bank', '12000'],
    ['Kasse', 'cash', '150'],
    ['Sparkonto', 'bank', '0'],
    ['Mitarbeiter Eins', 'staff', '0'],
  ]) {
    await books.operate('add_money_account', { name, kind, opening_balance, opening_date: '2025-09-30' });
  }
  await issueInvoice(books, 'RE-2025-042', 'Kunde A', '4664', '2025-12-08');
  await issueInvoice(books, 'RE-2025-043', 'Kunde B', '952', '2025-12-09');
  const outlay = { money_account: 'Mitarbeiter Eins', on_behalf_of: String(employee.id) };
  for (const [table, date, gross_amount, more] of [
    ['expense', '2025-10-06', '2380', { description: 'Rechnung 87001', vendor: 'Großhandel', category: 'materials' }],
    ['revenue', '2025-11-10', '2000', { description: 'Anzahlung', customer: 'Kunde A' }],
    ['expense', '2025-12-11', '59.50', { category: 'fuel', money_account: 'Kasse' }],
    ['expense', '2025-12-14', '47.60', { category: 'materials', ...outlay }],
    ['expense', '2025-12-16', '36', { description: '120 km', category: 'mileage', ...outlay }],
  ]) {
    expect(await act(k, owner, `add_${table}`, { date, gross_amount, ...more })).toMatchObject({ status: 'done' });
  }

  const preview = await send(owner, QUARTER, 12000);
  expect(preview.text).toMatch(
    /Girokonto.*Beispielbank.*Stimmt mit der Bank überein: 11\.306,30\s€ am 23\. Dez\. 2025\*$/s,
  );
  const done = await owner.press(preview, 'Importieren');
  expect(done.text).toMatch(/Stimmt mit der Bank überein: 11\.306,30\s€ am 23\. Dez\. 2025\*$/);
  expect(await balancesIn(books)).toEqual({
    Girokonto: '11306.30',
    Kasse: '290.50',
    Sparkonto: '1000.00',
    'Mitarbeiter Eins': '-36.00',
  });
  expect((await k.rows('invoice')).map((row) => row.outstanding_amount)).toEqual(['1664.00', '452.00']);

  const rent = await owner.ask('/pruefen');
  expect(rent.text).toMatch(/Vermietung Beispiel · 3 Zahlungen.*Miete\?$/s);
  const wholesaler = await owner.press(rent, 'Stimmt, ohne Steuer');
  expect((await owner.press(wholesaler, 'Stimmt')).text).toContain('nichts mehr zu prüfen');
  const [expense, revenue] = [await k.rows('expense'), await k.rows('revenue')];
  const earned = revenue.filter(({ category }) => !['loan', 'own_transfer'].includes(category));
  expect([sum(earned, 'gross_amount'), sum(revenue, 'tax_amount'), sum(expense, 'tax_amount')]).toEqual([
    5500, 878.15, 564.3,
  ]);

  const january = await owner.press(await send(owner, JANUARY, 11306.3), 'Importieren');
  expect(january.text).toMatch(/Stimmt mit der Bank überein: 9\.413,40\s€/);
  expect(january.text).not.toContain('/pruefen');
  expect((await k.rows('expense')).filter(({ date }) => date > '2026').map((row) => row.tax_amount)).toEqual([
    '0.00',
    '95.00',
    '0.00',
    '0.00',
  ]);
});
