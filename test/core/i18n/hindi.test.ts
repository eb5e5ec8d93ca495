import { describe, expect, it } from 'vitest';
import { claimsWrite } from '../../../src/core/agent/reply-check/claims.js';
import { figuresStated } from '../../../src/core/agent/reply-check/stated.js';
import { takeAmount } from '../../../src/core/i18n/amount.js';
import { daysNamed } from '../../../src/core/i18n/days.js';
import { figuresSent } from '../../../src/core/i18n/sent.js';

describe('a number that was sent', () => {
  it.each([
    ['dhai sau', 250],
    ['ढाई सौ रुपये की चाय।', 250],
    ['डेढ़ हज़ार', 1500],
    ['डे\u095d ह\u095bार', 1500],
    ['डेढ हजार', 1500],
    ['sawa do lakh', 225000],
    ['सवा लाख', 125000],
    ['sawa sau', 125],
    ['paune teen sau', 275],
    ['पौने लाख', 75000],
    ['saadhe teen', 3.5],
    ['do hazaar saadhe teen sau', 2350],
    ['ek lakh dhai hazaar', 102500],
    ['do sau', 200],
    ['ek sau das', 110],
    ['bees hazaar', 20000],
    ['chai ke bees rupaye', 20],
    ['निन्यानवे', 99],
    ['दो करोड़ पैंतीस लाख सड़सठ हज़ार आठ सौ नवासी', 23567889],
    ['2 सौ', 200],
    ['२५०', 250],
    ['₹१,२५,०००', 125000],
    ['साढ़े 3 हज़ार', 3500],
    ['15 मार्च को 40 रुपये लिख दो', 40],
    ['Ram ke saath chai 40 likh do', 40],
  ])('"%s" is %d and nothing else', (text, value) => expect(figuresSent(text)).toEqual([String(value)]));

  it.each([
    ['2 सौ 50', '250'],
    ['1 लाख 20 हज़ार', '120000'],
    ['बारह रुपये पचास पैसे', '12.5'],
    ['do sau aur teen sau', '300'],
  ])('"%s" includes %s', (text, value) => expect(figuresSent(text)).toContain(value));

  it.each([
    'do it',
    'what do teen bees eat',
    'we sat',
    'golf tees',
    'das Saat gut',
    'die Sau',
    'conta do mercado',
    'pago das contas',
    'che, pone la mesa',
    'दोपहर सौदा तीसरा एकदम',
  ])('"%s" has none', (text) => expect(figuresSent(text)).toEqual([]));
});

describe('a typed amount', () => {
  it.each([
    ['2 सौ चाय', 'hi-IN', '200', 'चाय'],
    ['चाय २५० रुपये।', 'hi-IN', '250', 'चाय'],
    ['रु. 40 सौदा', 'hi-IN', '40', 'सौदा'],
    ['kiraya saadhe 3 hazaar', 'en-IN', '3500', 'kiraya'],
    ['sawa 2 lakh truck', 'en-IN', '225000', 'truck'],
    ['Sawa 20', 'en-IN', '20', 'Sawa'],
    ['40 bees', 'en-US', '40', 'bees'],
    ['30 das Essen', 'de-DE', '30', 'das Essen'],
    ['12 conta das flores', 'pt-BR', '12', 'conta das flores'],
  ])('in "%s" (%s) is %s', (text, locale, amount, rest) =>
    expect(takeAmount(text, locale, 'INR')).toEqual({ kind: 'amount', amount, currency: 'INR', rest }),
  );

  it.each([
    ['2 chai dhai sau', 'en-IN', '250'],
    ['200 Sau', 'de-DE', '200'],
  ])('in "%s" is asked about', (text, locale, amount) =>
    expect(takeAmount(text, locale, 'INR')).toMatchObject({
      kind: 'ambiguous',
      amounts: expect.arrayContaining([amount]),
    }),
  );
});

it.each([
  ['kal chai 20', '2026-03-17'],
  ['chai 20 कल।', '2026-03-17'],
  ['परसों chai 20', '2026-03-16'],
  ['5 मार्च को chai 20', '2026-03-05'],
])('dates "%s"', (text, day) =>
  expect(daysNamed(text, 'hi-IN', '2026-03-18')).toEqual([{ day, rest: 'chai 20', isSure: true }]),
);

describe('a reply', () => {
  it.each([
    'मैंने खर्च दर्ज कर दिया है।',
    'ठीक है। ₹250 का खर्च सेव हो गया। और कुछ?',
    'इनवॉइस भेज दिया गया है।',
    'हो गया!',
    'Kharcha save kar diya hai.',
    'Entry delete ho gayi.',
  ])('"%s" says that something was done', (text) => expect(claimsWrite(text)).toBe(true));

  it.each([
    'कुछ भी सेव नहीं किया गया।',
    'क्या मैं इसे सेव कर दूँ?',
    'टैप करने पर यह सेव कर दिया जाएगा।',
    'अगर सेव हो गया है, तो आप इसे हटा सकते हैं।',
    'यह इनवॉइस कल भेजा गया था।',
    'आपने इस महीने ₹250 खर्च किए।',
    'Abhi save nahi kiya.',
  ])('"%s" does not', (text) => expect(claimsWrite(text)).toBe(false));

  it('states its amounts, and no date or "one"', () => {
    const figures = figuresStated('31 दिस॰ 2026 तक एक ग्राहक के डेढ़ लाख रुपये और ₹२५० बाकी हैं।', 'hi-IN');
    expect(figures.map(({ kind, readings }) => `${kind} ${readings[0].value}`)).toEqual(['money 150000', 'money 250']);
  });
});
