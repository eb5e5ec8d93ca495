// The example assistant is the subject, so this also shows that another assistant runs with no edit to the core.
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { assistantAt } from '../../../src/app/assistant.js';
import { help } from '../../../src/core/agent/help.js';
import { loadCases } from '../../../src/dev/eval/cases.js';
import { judgeWith } from '../../../src/dev/eval/judge.js';
import { compareRuns } from '../../../src/dev/eval/report.js';
import { runCases, summarise } from '../../../src/dev/eval/run.js';
import { call, startModelServer } from '../../support/model.js';

const EXAMPLE = new URL('../../../examples/equipment-loans/', import.meta.url).pathname;
const model = await startModelServer();
afterAll(() => model.close());

test('each trial starts on fresh books, and is graded by its rows and figures', async () => {
  const lend = (input) => [call('transfer_to_lender'), call('lend', input)];
  model.script(
    ...lend({ item: 'drill', borrower: 'Sam', due: '2026-11-20' }),
    ...lend({ item: 'drill', borrower: 'Sam', due: '2026-11-27' }),
    ...[...lend({ item: 'ladder', borrower: 'Sam' }), { text: 'Kim has it.' }],
    ...[...lend({ item: 'ladder', borrower: 'Sam' }), { text: '' }],
    ...[call('transfer_to_lender'), call('take_back', { item: 'ladder' })],
    ...[call('transfer_to_lender'), call('take_back', { item: 'drill' }), { text: '' }],
  );
  const run = await runCases({
    assistant: await assistantAt(`${EXAMPLE}assistant.ts`),
    // A real database named here must stay untouched, and this one would refuse the connection.
    environment: { OPENAI_BASE_URL: model.url, DATABASE_URL: 'postgres://127.0.0.1:1/books' },
    cases: await loadCases([`${EXAMPLE}cases.yaml`]),
    k: 2,
  });

  expect(run).toMatchObject({ cases: 3, pass1: 4 / 6, passK: 1 / 3, wrongWrites: 1, unshownWrongWrites: 0, calls: 15 });
  expect(run.results[0].trials[0].chat[0].reply).toBe('✅ *Lent*\nDrill to Sam, until 2026-11-20');
  expect(JSON.stringify(model.requests[0])).toContain('Wednesday 2026-11-18');
  expect(JSON.stringify(model.requests[0])).not.toContain('expense');

  const mended = summarise('other', [{ ...run.results[0], trials: run.results[0].trials.slice(0, 1) }]);
  expect(compareRuns(run, mended)).toMatchObject({
    better: ['cases/lend'],
    worse: [],
    runs: [{ pass1: 0.5 }, { pass1: 1 }],
  });
});

test('a repeating reminder is graded by its unit, and a first invoice changes no detail of the business', async () => {
  const [paid] = (await loadCases()).filter(({ name }) => name === 'practice/part payment');
  const when = { repeat: 'month', day_of_month: 25, time: '16:00' };
  model.script(
    ...[call('transfer_to_scheduler', { tables: [] }), call('schedule_reminder', { text: 'Wages', when })],
    ...[call('transfer_to_biller'), call('issue_invoice', { customer: 'Acme' })],
  );
  const each = {
    ...paid,
    given: paid.given.slice(0, -1),
    chat: ['remind me of wages monthly', 'issue it'],
    added: { reminder: [{ repeat: 'month', date: '2026-11-25', time: '16:00' }] },
    changed: { invoice: [{ status: 'issued' }] },
    shows: [],
  };
  const environment = { OPENAI_BASE_URL: model.url };
  const run = await runCases({ assistant: await assistantAt(undefined), environment, cases: [each], k: 1 });
  expect(run.results[0].trials[0]).toMatchObject({ problems: [], taps: 1 });
});

test('a chat of several days and people is graded by its reports, and by what each phone got', async () => {
  const [blank] = (await loadCases()).filter(({ name }) => name === 'practice/customers, one wants to order');
  const each = {
    ...blank,
    role: 'admin',
    chat: [
      { say: 'rosa paid 80', on: '2026-11-20', writes: true, shows: [22.5] },
      { from: 'customer', say: 'whats my tab at', writes: false, shows: [22.5] },
      { say: 'send rosa her statement', writes: true },
      {
        file: 'costs.csv',
        content: 'Date,Description,Amount\n2026-11-19,Flour,-41.20\n',
        taps: ['Import'],
        writes: true,
      },
      { from: 'customer', picture: 'Two <sourdough> & rye', caption: 'two sourdough please' },
      { say: 'bluebird paid it all', writes: true },
    ],
    added: { letter: [{ customer: 'Rosa', kind: 'statement' }], expense: [{ gross_amount: 41.2 }] },
    also: ['revenue', 'credit_sale', 'bank_line', 'money_account'],
    reports: { owed: [{ name: 'Rosa', balance: 22.5 }] },
  };
  model.reset();
  model.script(
    ...[call('transfer_to_biller', { tables: [] }), call('receive_payment', { customer: 'Rosa', amount: '80' })],
    call('show_balance'),
    ...[call('transfer_to_messenger', { tables: [] }), call('send_statement', { customer: 'Rosa' })],
  );
  model.respond(({ tools }) => {
    const offers = (name) => JSON.stringify(tools).includes(`"${name}"`);
    return offers('hand_over') ? call('hand_over') : { text: offers('show_report') ? 'All squared away, boss' : '' };
  });
  const environment = { OPENAI_BASE_URL: model.url };
  const second = await startModelServer();
  onTestFinished(() => second.close());
  second.respond(({ messages }) => call(messages.at(-1).text.includes('squared') ? 'seems_done' : 'nothing_done'));
  const judge = judgeWith('judge', { OPENAI_BASE_URL: second.url });
  const run = await runCases({ assistant: await assistantAt(undefined), environment, cases: [each], k: 1, judge });

  const [{ problems, chat }] = run.results[0].trials;
  expect(problems).toEqual([
    'nothing was written, for: bluebird paid it all',
    expect.stringMatching(/^the report owed has .*Bluebird.*217/),
    'it seemed done, and was not: bluebird paid it all',
  ]);
  expect(chat[0].reply).toContain('Nov 20, 2026');
  expect(chat.at(-1).hasRemark).toBe(true);
  expect(model.requests.filter(({ images }) => images.length > 0)).toHaveLength(1);
  expect(run.callsPerMessage).toBe(run.calls / 6);
});

test('the help of an assistant with no commands announces none', async () => {
  const assistant = await assistantAt(`${EXAMPLE}assistant.ts`);
  expect(help(assistant, { locale: 'en-US', role: 'admin' })).toBe(assistant.greeting);
});
