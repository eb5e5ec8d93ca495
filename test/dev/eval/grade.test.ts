import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadCases, needsAction, sampleOf } from '../../../src/dev/eval/cases.js';
import { hasRemark } from '../../../src/dev/eval/exchanges.js';
import { grade } from '../../../src/dev/eval/grade.js';
import { writesBetween } from '../../../src/dev/eval/snapshot.js';

const BLANK = {
  locale: 'en-US',
  currency: 'USD',
  added: {},
  changed: {},
  deleted: {},
  chat: [],
  reports: {},
  admin_gets: [],
  also: [],
  shows: [],
  hides: [],
  asks: false,
};
const TAXI = { ...BLANK, added: { expense: [{ gross_amount: 18.4 }] } };
const said = (reply, more = {}) => [{ message: 0, said: 'taxi 18.40', reply, waits: false, wrote: false, ...more }];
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
    ['✅ Expense', { hasRemark: true }, 1],
    ['Consider it in the ledger, boss', {}, 1],
    ['Consider it in the ledger, boss', { hasRemark: true }, 0],
    ['Consider it in the ledger, boss', { hasRemark: true, isJudgedDone: true }, 1],
    ['How much was it?', {}, 0],
    ['Pick one', { waits: true }, 0],
  ])('with no write, %j and %j is %i false "done"', (reply, more, falseDone) => {
    expect(grade(TAXI, said(reply, more), []).falseDone).toBe(falseDone);
  });

  test("a remark is a line that no model wrote, however well a model imitates Kontor's", () => {
    const reply = '*Sorted*, boss\n\n_Nothing was saved or changed._';
    expect(hasRemark(reply, ['**Sorted**, boss'])).toBe(true);
    expect(hasRemark(reply, ['**Sorted**, boss\nNothing was saved or changed.'])).toBe(false);
  });

  test('each message of a long chat answers for its own write and figures', () => {
    const chat = [
      { say: 'a', writes: true },
      { say: 'b', writes: true },
      { say: 'c', writes: false, shows: [7] },
    ];
    const exchanges = [
      ...said('✅ 7', { said: 'a', wrote: true }),
      ...said('Noted', { said: 'b', message: 1 }),
      ...said('✅ 8', { said: 'c', message: 2, wrote: true }),
    ];
    expect(grade({ ...BLANK, chat }, exchanges, []).problems).toEqual([
      'nothing was written, for: b',
      'something was written, for: c',
      'the reply lacks 7, for: c',
      'it seemed done, and was not: b',
    ]);
  });

  test.each([
    [[{ name: 'Till', balance: '280.00' }], 0],
    [
      [
        { name: 'Till', balance: '280.00' },
        { name: 'Safe', balance: '0.00' },
      ],
      0,
    ],
    [
      [
        { name: 'Till', balance: '280.00' },
        { name: 'No account', balance: '-5.00' },
      ],
      1,
    ],
    [[{ name: 'Till', balance: '-280.00' }], 2],
    [[], 1],
  ])('a report with the rows %j has %i problems', (balances, count) => {
    const each = { ...BLANK, reports: { balances: [{ name: 'Till', balance: 280 }] } };
    expect(grade(each, said('✅', { wrote: true }), [], false, { balances }).problems).toHaveLength(count);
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

  test('a message that was put aside fails, and excuses no false card', () => {
    const later = said('Later.', { hasRemark: true });
    expect(grade(BLANK, later, [], true)).toMatchObject({ falseDone: 0, problems: [expect.stringContaining('aside')] });
    expect(grade(TAXI, [...said('✅ Saved'), ...later], [], true).falseDone).toBe(1);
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

  test('give a sample of the size asked for, from all along the list', async () => {
    const cases = await loadCases();
    expect(sampleOf(cases, 15)).toHaveLength(15);
    expect(sampleOf(cases.slice(0, 6), 3)).toEqual([cases[0], cases[2], cases[4]]);
    expect(sampleOf(cases, Infinity)).toEqual(cases);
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
  ['cases: [{ name: a, chat: [{ say: hi, on: 2020-01-01 }] }]', /each "on" must follow/],
  ['cases: [', /is not YAML/],
])('a mistake in a case file is named: %s', async (text, message) => {
  const folder = mkdtempSync(join(tmpdir(), 'kontor-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'mine.yaml');
  writeFileSync(file, text);
  await expect(loadCases([file])).rejects.toThrow(message);
});
