// Typed entries are right, or asked about. Today is Thursday, 31 December 2026.
import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readLines } from '../../../src/features/money/typed-entry.js';

/** "12.5 12-30" is saved, with its day. "? 3 12" is asked about, and "-" has no amount. */
function outcome(locale, currency, text) {
  const shown = ({ gross_amount, date, currency: named }) =>
    [gross_amount, named !== currency && named, date?.replace('2026-', '')].filter(Boolean).join(' ');
  return readLines(text, { locale, currency, today: '2026-12-31' })
    .map(({ readings, isSure }) => {
      if (isSure) return shown(readings[0]);
      return readings.length > 0 ? `? ${[...new Set(readings.map((each) => each.gross_amount))].join(' ')}` : '-';
    })
    .join(' | ');
}

const CASES = {
  'en-US USD': {
    'parking downtown 8.75 for the meeting': '8.75',
    'bought paint for $64.20 at the depot': '64.2',
    'stamps=14': '14',
    'lunch - 12': '12',
    '_45_ gas': '45',
    'fuel 52 last night': '52 12-30',
    'fuel 52 the day before yesterday': '52 12-29',
    'fuel 52 3 days ago': '52 12-28',
    'fuel 52 on Monday': '52 12-28',
    'tuesday 52 fuel': '52 12-29',
    'Dec 3rd toner 89': '89 12-03',
    'toner 89 on May 3': '89 05-03',
    'toner 89 11/3/26': '89 11-03',
    'toner 89 on 3 March 2025': '89 2025-03-03',
    '900 rent December 2026': '900',
    '20 Dec rent': '? 20',
    'lunch March 15': '? 15',
    '4 tusen hyra': '? 4 4000',
    '3 ezer lakber': '? 3 3000',
    'A4 paper 6.99': '6.99',
    'order #4411 35.10': '35.1',
    '5 kg nails 22': '22',
    'taxi at 11:30 19': '19',
    '40 dinner for 2': '40',
    'two coffees 7': '7',
    '3 coffees $12': '12',
    '300 laptop black friday': '? 300',
    '24/7 support 50': '? 50',
    'flight on 2027-03-04 410': '? 410',
    '3 coffees for 12': '? 3 12',
    '3 coffees $4 each': '? 3 4 12',
    '4 tires @ $90': '? 4 90 360',
    'two coffees at 3': '? 3 6',
    'tickets 15 each': '? 15',
    '3 sacks 50 kg': '? 3',
    'lunch 14 w/ client @ Joes': '14',
    'half of 80 dinner': '? 80 40',
    'minus 20 refund': '? 20 -20',
    '100 + VAT consulting': '? 100',
    '5 hundo tools': '? 5 500',
    '12.5.26 lunch 9': '? 9',
    'lunch 12 2 weeks ago': '12 12-17',
    'lunch 12 on the 5th': '12 12-05',
    'lunch 12 on the 5th of May': '12 05-05',
    'lunch 120 on the 5th floor': '? 120',
    '3 hours at 50': '? 50 150',
    '$12 lunch 3 tip': '? 12 3',
    '2 150.00 chairs': '? 150 2150',
    '2*14.50 tickets': '? 29',
    '100 plus 19% tax': '? 100',
    '2 hundred deposit': '? 2 200 100',
    '12 fifty lunch': '? 12 12.5 50',
    'twenty for lunch': '? 20',
    '5 thou van': '? 5 5000',
    '40 ribu lunch': '? 40 40000',
    '12½ lunch': '-',
    'december 2026': '? 2026',
    '12.50\nlunch with Ana': '12.5',
    'yesterday\n- lunch 12\n- taxi 8': '12 12-30 | 8 12-30',
    'lunch 12\ntaxi 8\ntotal 20': '12 | 8 | ? 20',
    'lunch 12\nparking\ntaxi 8': '12 | - | 8',
  },
  'en-GB GBP': {
    '3/12 train 41': '41 12-03',
    'van hire 85 quid yesterday': '85 12-30',
    '1.5 grand roof': '? 1.5 1500',
  },
  'en-IN INR': { '2 lakh lathe': '200000', '2L lathe': '? 2 200000', 'chai Rs.40': '40', '1,20,000 rent': '120000' },
  'de-DE EUR': {
    'vorgestern Bäcker 7,80': '7.8 12-29',
    'vor 3 Tagen Porto 4,95': '4.95 12-28',
    'Miete 1.250 am 1.12.2026': '1250 12-01',
    '3. März Bahn 59': '? 59 3',
    'am 3. März Bahn 59': '59 03-03',
    '5.3. Bahn 59': '59 03-05',
    'Bahn 59 am Montag': '59 12-28',
    '50 l Diesel 84,10': '84.1',
    'Döner 7 am Markt per Karte': '7',
    '7 am Gleis 3': '? 7 3',
    'Essen 14 am 5.': '14 12-05',
    '100 netto Beratung': '? 100',
    '4€99 Schrauben': '4.99',
    '2 Tsd Anzahlung': '2000',
    '20.12. Tanken': '? 20.12',
    '3 Kisten à 12 €': '? 3 12 36',
    '12 Euro 50 Essen': '? 12 50 12.5',
    '3 Mille Gerüst': '? 3 3000',
  },
  'es-CO COP': {
    'almuerzo 18.000 ayer': '18000 12-30',
    'taxi 12 mil anteayer': '12000 12-29',
    'el 5 de diciembre gasolina 90.000': '90000 12-05',
    'hace 2 días peaje 14.500': '14500 12-29',
    "2'350.000 nómina": '2350000',
    '2 palos moto': '? 2 2000000',
    '15 barras taxi': '? 15 15000 15000000',
    '2 millones y medio moto': '? 2000000 2500000',
  },
  'es-MX MXN': {
    '3 garrafones a 45': '? 3 45 135',
    '3 almuerzos semana 45': '? 3 45',
    '12 con 50 pan': '? 12 50 12.5',
    'pan 45,50 el lunes': '45.5 12-28',
  },
  'pt-BR BRL': {
    'anteontem gasolina R$ 180,00': '180 12-29',
    'dia 15/12 aluguel 1.800': '1800 12-15',
    'há 2 dias feira 64': '64 12-29',
    '1,5 mil pintor': '1500',
    '2x 35 marmita': '? 35 70',
    '3 mil e 200 moto': '? 3000 200 3200',
    '2 paus reforma': '? 2 2000',
  },
  'hi-IN INR': { '५ हज़ार किराया': '5000', '2 लाख मशीन': '200000', 'चाय ४०': '40' },
  'id-ID IDR': { '2 jt sewa kemarin': '2000000 12-30', '50 rebu makan': '? 50 50000 50000000' },
  'tr-TR TRY': { '5 bin kira': '5000' },
  'vi-VN VND': { '3 triệu tiền nhà': '3000000' },
  'ko-KR KRW': { '5만원 점심': '50000' },
  'de-CH CHF': { "1'200.50 Miete": '1200.5' },
};

it.each(Object.entries(CASES))('reads what is typed in %s', (typist, cases) => {
  const [locale, currency] = typist.split(' ');
  expect(Object.fromEntries(Object.keys(cases).map((text) => [text, outcome(locale, currency, text)]))).toEqual(cases);
});

it.each([
  ['bought paint for $64.20 yesterday', 'bought paint for'],
  ['lunch: 12 on Friday, with Ana', 'lunch with Ana'],
  ['3 coffees 12', '3 coffees 12'],
])('describes "%s" as "%s"', (text, description) => {
  const [{ readings }] = readLines(text, { locale: 'en-US', currency: 'USD', today: '2026-12-31' });
  expect(readings[0].description).toBe(description);
});

const TRIAL = `${process.env.KONTOR_SHARED}/trials/typed-commands.json`;

it.skipIf(!existsSync(TRIAL))('saves no amount of the recorded commands but the one that was meant', () => {
  for (const { locale, currency, text, meant } of JSON.parse(readFileSync(TRIAL, 'utf8'))) {
    const [amount] = /-?\d[\d.]*/.exec(meant) ?? [];
    if (!amount) continue;
    const read = outcome(locale, currency, text.replace(/^\P{L}*\p{L}+:?/u, ''));
    if (/ or /.test(meant) && /^[?-]/.test(read)) continue;
    expect.soft(read.split(' ')[0], text).toBe(amount);
  }
});
