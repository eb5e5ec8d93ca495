import fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, it } from 'vitest';
import { runAfter } from '../../../src/features/reminders/rule.js';
import { readWhen, whenInput } from '../../../src/features/reminders/when.js';

/** The first runs, in local time with their offset. */
function runs(when, from, count, zone = 'Europe/Berlin') {
  const { rule, first } = readWhen(whenInput.parse(when), DateTime.fromISO(from, { zone }).toJSDate(), zone);
  const found = [];
  for (let run = first; run && found.length < count; run = rule && runAfter(run, rule, zone)) {
    found.push(DateTime.fromJSDate(run.at, { zone }).toFormat('yy-MM-dd HH:mmZ'));
  }
  return found;
}

const THURSDAY = '2026-03-19T10:00';

it.each([
  [{ in_minutes: 90 }, ['26-03-19 11:30+1']],
  [{ time: '17:00' }, ['26-03-19 17:00+1']],
  [{ time: '8:00' }, ['26-03-20 08:00+1']],
  [{ weekdays: ['thu'] }, ['26-03-26 09:00+1']],
  [{ day_of_month: 1 }, ['26-04-01 09:00+2']],
  [{ date: '2026-07-01', weekdays: ['mon'] }, ['26-07-01 09:00+2']],
  [{ repeat: 'week', weekdays: ['mon'], time: '08:00' }, ['26-03-23 08:00+1', '26-03-30 08:00+2', '26-04-06 08:00+2']],
  [{ repeat: 'week', every: 2, weekdays: ['mon'] }, ['26-03-23 09:00+1', '26-04-06 09:00+2', '26-04-20 09:00+2']],
  [{ repeat: 'day', weekdays: ['fri', 'mon'] }, ['26-03-20 09:00+1', '26-03-23 09:00+1', '26-03-27 09:00+1']],
  [{ repeat: 'day', every: 3, date: '2026-03-01' }, ['26-03-22 09:00+1', '26-03-25 09:00+1', '26-03-28 09:00+1']],
  [{ repeat: 'month', day_of_month: 31 }, ['26-03-31 09:00+2', '26-04-30 09:00+2', '26-05-31 09:00+2']],
  [{ repeat: 'quarter', day_of_month: 1 }, ['26-04-01 09:00+2', '26-07-01 09:00+2', '26-10-01 09:00+2']],
  [{ repeat: 'quarter', day_of_month: 31 }, ['26-03-31 09:00+2', '26-06-30 09:00+2', '26-09-30 09:00+2']],
  [{ repeat: 'year', date: '2024-02-29' }, ['27-02-28 09:00+1', '28-02-29 09:00+1', '29-02-28 09:00+1']],
])('runs %j', (when, expected) => {
  expect(runs(when, THURSDAY, 3)).toEqual(expected);
});

it('runs once on the night that skips its time, and once on the night that repeats it', () => {
  const when = { repeat: 'day', time: '02:30' };
  expect(runs(when, '2026-03-28T12:00', 2)).toEqual(['26-03-29 03:30+2', '26-03-30 02:30+2']);
  expect(runs(when, '2026-10-24T12:00', 2)).toEqual(['26-10-25 02:30+2', '26-10-26 02:30+1']);
});

it('runs once on every day around a change of clocks, in any zone and at any hour', () => {
  const changes = [
    ['America/Santiago', '2026-09-03'],
    ['America/Santiago', '2026-04-02'],
    ['Australia/Lord_Howe', '2026-10-01'],
    ['America/New_York', '2026-10-29'],
    ['Africa/Cairo', '2026-04-21'],
  ];
  const property = fc.property(fc.constantFrom(...changes), fc.nat(23), ([zone, date], hour) => {
    const days = runs({ repeat: 'day', time: `${hour}:15`, date }, '2026-01-01', 7, zone).map((run) => run.slice(0, 8));
    expect(days).toEqual(
      [0, 1, 2, 3, 4, 5, 6].map((n) => DateTime.fromISO(date).plus({ days: n }).toFormat('yy-MM-dd')),
    );
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

it.each([
  [{}, 'Give a time'],
  [{ date: '2026-03-19', time: '09:59' }, 'in the past'],
  [{ date: '2026-02-30' }, 'Not a date'],
  [{ time: '24:00' }, 'Not a time'],
  [{ in_minutes: 5, repeat: 'day' }, 'in_minutes'],
  [{ repeat: 'month', weekdays: ['mon'] }, 'weekdays go with'],
])('refuses %j', (when, words) => {
  expect(() => runs(when, THURSDAY, 1)).toThrow(words);
});
