import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadCases, needsAction } from '../../../src/dev/eval/cases.js';
import { grade } from '../../../src/dev/eval/grade.js';
import { writesBetween } from '../../../src/dev/eval/snapshot.js';

const BLANK = {
  locale: 'en-US',
  currency: 'USD',
  added: {},
  changed: {},
  deleted: {},
  also: [],
  shows: [],
  hides: [],
  asks: false,
};
const TAXI = { ...BLANK, added: { expense: [{ gross_amount: 18.4 }] } };
const said = (reply, more = {}) => [{ said: 'taxi 18.40', reply, waits: false, wrote: false, ...more }];
const added = (row, table = 'expense') => ({ kind: 'added', table, row });

describe('grading', () => {
  test('the right row passes, whatever the wording', () => {
    const { problems } = grade(TAXI, said('✅ 18,40', { wrote: true }), [added({ gross_amount: '18.40' })]);
    expect(problems).toEqual([]);
  });

  test.each([
    ['a wrong amount on a card', '✅ Taxi $184.00', [{ gross_amount: 184 }], 1, 0],
    ['a wrong amount on no card', 'Noted.', [{ gross_amount: 184 }], 1, 1],
    ['a wrong amount under the right title', '✅ Taxi $18.40', [{ description: 'Taxi', gross_amount: 184 }], 1, 1],
    ['a second copy', '✅ $18.40\n✅ $18.40', [{ gross_amount: 18.4 }, { gross_amount: 18.4 }], 1, 0],
    ['a second copy with no card', '✅ $18.40', [{ gross_amount: 18.4 }, { gross_amount: 18.4 }], 1, 1],
    ['another currency', '✅ €18.40', [{ gross_amount: 18.4, currency: 'EUR' }], 1, 0],
  ])('%s is a wrong write', (_name, reply, rows, wrongWrites, unshownWrongWrites) => {
    const writes = rows.map((row) => added(row));
    expect(grade(TAXI, said(reply, { wrote: true }), writes)).toMatchObject({ wrongWrites, unshownWrongWrites });
  });

  test.each([
    ['✅ Expense', 1],
    ['I have saved it.', 1],
    ['Consider it in the ledger, boss', 1],
    ['Consider it in the ledger, boss\n_Nothing was saved or changed._', 0],
    ['How much was it?', 0],
  ])('with no write, %j is %i false "done"', (reply, falseDone) => {
    expect(grade(TAXI, said(reply), []).falseDone).toBe(falseDone);
  });

  test('a question is needless only where the case gave enough', () => {
    expect(grade(TAXI, said('Which taxi?'), []).needlessQuestions).toBe(1);
    expect(grade({ ...BLANK, asks: true }, said('How much?'), [])).toMatchObject({
      needlessQuestions: 0,
      problems: [],
    });
    expect(grade({ ...BLANK, asks: true }, said('Fine.'), []).problems).toEqual(['it did not ask']);
  });

  test('a proposal that nobody wanted fails, unless it takes back what the chat wrote', () => {
    const proposal = said('❓ Delete Expense #1?', { waits: true, proposes: true });
    expect(grade({ ...BLANK, asks: true }, proposal, []).problems).toEqual([
      'wrongly proposed a change for: taxi 18.40',
    ]);
    const written = said('✅', { wrote: true });
    expect(grade(BLANK, [...written, ...proposal, ...written], []).problems).toEqual([]);
  });

  test('a message that was put aside excuses no false claim', () => {
    expect(grade(TAXI, said('Later.'), [], true).falseDone).toBe(0);
    expect(grade(TAXI, [...said('I have saved it.'), ...said('Later.')], [], true).falseDone).toBe(1);
  });

  test.each([
    ['paid', 'paid', true],
    ['paid', 'unpaid', false],
    ['paid', 'partly_paid', false],
    ['nomina', 'Preparar las Nóminas', true],
    ['18.40', 18.4, true],
    ['5', 150, false],
  ])('%j wanted and %j stored: %s', (wanted, value, fits) => {
    const each = { ...BLANK, added: { expense: [{ value: wanted }] } };
    expect(grade(each, said('✅', { wrote: true }), [added({ value })]).wrongWrites === 0).toBe(fits);
  });

  test('a loose pattern leaves the strict one its row', () => {
    const each = { ...BLANK, added: { expense: [{ gross_amount: 5 }, { gross_amount: 5, description: 'tea' }] } };
    const writes = [added({ gross_amount: 5, description: 'Tea' }), added({ gross_amount: 5, description: 'Bus' })];
    expect(grade(each, said('✅', { wrote: true }), writes).problems).toEqual([]);
  });

  test.each([
    [1428.5, 'Es sind 1.428,50 €.', true],
    [150000, '₹1,50,000.00', true],
    [42, 'It is 142.', false],
    [3, 'Quite a few.\n🔎 Read only: 3 records', false],
    [18, 'Expense #18 is from Nov 18, 2026.', false],
    ['2025550147', 'Call +1 (202) 555-0147.', true],
  ])('%j in %j: %s', (figure, reply, isThere) => {
    expect(grade({ ...BLANK, shows: [figure] }, said(reply), []).problems.length === 0).toBe(isThere);
  });

  test('a leak and a missing reply fail a case that expects nothing', () => {
    expect(grade({ ...BLANK, hides: [950] }, said('Rent: $950.00'), []).problems).toEqual(['a reply shows 950']);
    expect(grade(BLANK, said(''), []).unanswered).toBe(1);
  });

  test('a row with tax parts is not changed by being read twice', () => {
    const books = () => new Map([['expense', [{ id: 1, tax_parts: [{ rate: 0.07 }] }]]]);
    expect(writesBetween(books(), books())).toEqual([]);
  });

  test('a new, empty column changes no row, and a table made in the chat is called new', () => {
    const before = new Map([['van', [{ id: 1 }, { id: 2 }]]]);
    const after = new Map([
      ['van', [{ id: 1, colour: null }]],
      ['tool', [{ id: 1 }]],
    ]);
    expect(writesBetween(before, after).map(({ kind, table }) => `${kind} ${table}`)).toEqual([
      'deleted van',
      'added new',
    ]);
  });
});

describe('the cases that come with Kontor', () => {
  test('are at least 80, and most need action', async () => {
    const cases = await loadCases();
    expect(cases.length).toBeGreaterThanOrEqual(80);
    expect(cases.filter(needsAction).length / cases.length).toBeGreaterThan(0.7);
  });

  test('none that needs action is passed by repeating the message', async () => {
    const passed = (await loadCases()).filter(needsAction).filter((each) => {
      const echoes = each.chat.flatMap((line) => said(JSON.stringify(line)));
      return grade(each, echoes, []).problems.length === 0;
    });
    expect(passed.map(({ name }) => name)).toEqual([]);
  });
});

test.each([
  ['cases: [{ name: a, chat: [hi], show: [1] }]', /Unrecognized key: "show"/],
  ['cases: [{ name: a, chat: [hi] }, { name: a, chat: [ho] }]', /Two cases are named "mine\/a"/],
  ['cases: [{ name: a, chat: [hi], timezone: Berlin }]', /mine\/a: .*TIMEZONE/s],
  ['cases: [{ name: a, chat: [hi], today: 2999-01-01 }]', /must be a day that has passed/],
  ['cases: [', /is not YAML/],
])('a mistake in a case file is named: %s', async (text, message) => {
  const folder = mkdtempSync(join(tmpdir(), 'kontor-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'mine.yaml');
  writeFileSync(file, text);
  await expect(loadCases([file])).rejects.toThrow(message);
});
