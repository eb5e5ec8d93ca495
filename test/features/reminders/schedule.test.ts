import { beforeEach, expect, it } from 'vitest';
import { MAX_SCHEDULES } from '../../../src/features/reminders/actions.js';
import { startDue } from '../../../src/features/reminders/due.js';
import { TEMPLATE, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { act } from '../invoices/support.js';

const k = useKontor({ NOTIFICATION_TEMPLATE: `${TEMPLATE.name}:${TEMPLATE.language}` });

/** A Thursday, far enough ahead that only the test's own clock reaches what is set then. */
const THEN = Date.parse('2099-03-19T10:00Z');
const MONDAYS = { repeat: 'week', weekdays: ['mon'], time: '08:00' };
const SPENDING = { table: 'expense', select: ['sum(gross_amount)'], period: 'last_week' };

const sweep = (now, after = async () => {}) =>
  k.db.$transaction(async (tx) => {
    await startDue(tx, new Date(now));
    await after();
  });
const systemMessages = ({ id }) => k.db.inboxItem.count({ where: { userId: id, key: { startsWith: 'errand:' } } });
const nextDue = async ({ id }) => (await k.db.schedule.findFirst({ where: { userId: id } }))?.dueAt.toISOString();

async function listener(role = 'admin', columns = {}) {
  const person = await k.person(role, columns);
  await person.ask('/reminders');
  return person;
}

beforeEach(() => k.db.schedule.deleteMany().then(() => {}));

it('sets a report from chat, lists it and cancels it, for its own user alone', async () => {
  const [ada, bob] = [await listener('member', { timezone: 'Asia/Kolkata' }), await listener()];
  k.script('scheduler', ['expense'], call('schedule_query', { title: 'Spending', when: MONDAYS, input: SPENDING }), {
    text: '',
  });
  const card = await ada.ask("every Monday at 8 last week's spending");
  expect(card.text).toMatch(/Every week, Monday\nNext: .*8:00\sAM \(Asia\/Kolkata\)/);
  expect(await nextDue(ada)).toContain('T02:30');
  const [, id] = /#(\d+) Spending/.exec((await ada.ask('/reminders')).text);
  expect((await bob.ask('/reminders')).text).not.toContain('Spending');
  expect((await bob.ask(`/reminders cancel ${id}`)).text).toContain('You have no reminder');
  expect((await ada.ask(`/reminders cancel ${id}`)).text).toContain('Deleted');
  expect(await nextDue(ada)).toBeUndefined();
});

it("delivers a reminder that came due while nobody looked, by the worker's own sweep", async () => {
  const ada = await listener('viewer');
  await act(k, ada, 'schedule_reminder', { text: 'Call the bank', when: { in_minutes: 5 } }, Date.now() - 3_600_000);
  expect((await ada.next()).text).toMatch(/Reminder\*\nCall the bank\n_This was due on/);
  expect([await systemMessages(ada), await nextDue(ada)]).toEqual([1, undefined]);
});

it('runs once, at the local hour across a change of clocks, with many workers and after a crash', async () => {
  const ada = await listener('admin', { timezone: 'Europe/Berlin' });
  await act(k, ada, 'schedule_reminder', { text: 'Bins', when: MONDAYS }, THEN);
  await sweep('2099-03-23T06:59Z');
  await expect(sweep('2099-03-23T07:00Z', () => Promise.reject(new Error('crash')))).rejects.toThrow('crash');
  expect(await systemMessages(ada)).toBe(0);
  await Promise.all([1, 2, 3].map(() => sweep('2099-03-23T07:00Z')));
  expect((await ada.next()).text).toBe('⏰ *Reminder*\nBins');
  expect([await systemMessages(ada), await nextDue(ada)]).toEqual([1, '2099-03-30T06:00:00.000Z']);
});

it('makes up for weeks of downtime with one report, on the latest period and with no model', async () => {
  const ada = await listener('member');
  await act(k, ada, 'add_expense', { gross_amount: '11', date: '2099-03-18' });
  await act(k, ada, 'add_expense', { gross_amount: '22', date: '2099-04-08' });
  await act(k, ada, 'schedule_query', { title: 'Spending', when: MONDAYS, input: SPENDING }, THEN);
  await sweep('2099-04-15T12:00Z');
  expect((await ada.next()).text).toMatch(/Spending.*due on Apr 13.*\$22\.00/s);
  expect([await systemMessages(ada), await nextDue(ada), k.model.requests.length]).toEqual([
    1,
    '2099-04-20T08:00:00.000Z',
    0,
  ]);
});

it('reports with the rights of that day, and pauses with its user', async () => {
  const [ada, bob] = [await listener(), await listener()];
  await act(k, ada, 'add_expense', { gross_amount: '5', date: '2099-05-05' });
  await act(k, bob, 'add_expense', { gross_amount: '700', date: '2099-05-05' });
  await act(k, ada, 'schedule_query', { title: 'Spending', when: MONDAYS, input: SPENDING }, THEN);
  await k.db.user.update({ where: { id: ada.id }, data: { role: 'member' } });
  await sweep('2099-05-11T08:00Z');
  expect((await ada.next()).text).toContain('$5.00');
  await k.db.user.update({ where: { id: ada.id }, data: { active: false } });
  await sweep('2099-05-18T08:00Z');
  expect([await systemMessages(ada), await nextDue(ada)]).toEqual([1, '2099-05-18T08:00:00.000Z']);
});

it('follows its user to another zone, without running twice that day', async () => {
  const ada = await listener('admin', { timezone: 'Europe/Berlin' });
  await act(
    k,
    ada,
    'schedule_report',
    { title: 'Day', when: { repeat: 'day', time: '08:00' }, input: { period: 'yesterday' } },
    THEN,
  );
  await sweep('2099-03-20T07:00Z');
  await act(k, ada, 'change_own_settings', { timezone: 'America/New_York' });
  await sweep('2099-03-20T13:00Z');
  // The worker sees the new zone too, and may still hold the row.
  await expect.poll(() => nextDue(ada)).toBe('2099-03-21T12:00:00.000Z');
  expect(await systemMessages(ada)).toBe(1);
});

it('holds a report outside the 24-hour window, behind a template, until the user writes', async () => {
  const ada = await k.person();
  await act(k, ada, 'schedule_list_unpaid', { title: 'Overdue', when: MONDAYS, input: { overdue_only: true } }, THEN);
  await sweep('2099-03-23T08:00Z');
  expect((await ada.next()).text).toBe(TEMPLATE.body);
  expect((await ada.ask('/reminders')).text).toContain('Overdue invoices: none');
});

it('refuses at once what could never run well', async () => {
  const ada = await k.person();
  const refusal = async (input) => (await act(k, ada, 'schedule_query', { title: 'X', when: MONDAYS, input })).message;
  expect(await refusal({ table: 'nothing' })).toContain('no table');
  expect(await refusal({ table: 'nothing', file: 'xlsx' })).toContain('no table');
  expect(await refusal({ table: 'expense', file: 'bar' })).toContain('needs a total');
  const books = { title: 'X', when: MONDAYS, input: { period: 'whenever' } };
  expect((await act(k, ada, 'schedule_export_for_accountant', books)).message).toContain('not a date or period');
  expect(await refusal({ ...SPENDING, period: '2026-03-09..2026-03-15' })).toContain('the same each time');
  const row = { userId: ada.id, title: 'X', day: '2099-01-01', timezone: 'UTC', dueAt: new Date(THEN) };
  await k.db.schedule.createMany({ data: Array(MAX_SCHEDULES).fill(row) });
  expect(await refusal(SPENDING)).toContain('must be cancelled first');
});
