import { expect, it } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';
import { backoffMs } from '../../../src/core/jobs/backoff.js';
import { claim, drain } from '../../../src/core/jobs/claim.js';
import { useKontor } from '../../support/kontor.js';

async function greet(tx, start) {
  for (const { id } of await tx.user.findMany({ where: { firstName: 'Greta' } }))
    await start(id, `greeting:${id}`, { heading: 'Good morning', at: Date.now() });
}

const k = useKontor({}, { ...KONTOR, chores: [greet] });

it('gives each due row to one of several workers, the longest due first', async () => {
  await k.db.$executeRaw`CREATE TABLE tasks AS
    SELECT id, 0 AS times_taken, now() + (id - 30.5) * interval '1 hour' AS due_at FROM generate_series(1, 40) id`;
  const options = { table: 'tasks', holdMs: 600_000 };
  expect(await claim(k.db, options)).toMatchObject([{ id: 1, timesTaken: 0 }]);

  const taken = [];
  const work = async ({ id }) => void taken.push(id);
  await Promise.all([1, 2, 3].map((limit) => drain(k.db, { ...options, limit }, new AbortController().signal, work)));
  expect(taken.sort((a, b) => a - b)).toEqual(Array.from({ length: 29 }, (_, n) => n + 2));
});

it('lengthens the pause with each failure, up to its limit', () => {
  expect([1, 2, 3, 4, 5000].map((failures) => backoffMs(failures, 100, 500))).toEqual([100, 200, 400, 500, 500]);
  expect(backoffMs(3, 100, 5000, 4)).toBe(1600);
});

it("runs an assistant's own chores, and reminders beside them", async () => {
  const greta = await k.person();
  await greta.ask('/reminders');
  await k.db.user.update({ where: { id: greta.id }, data: { firstName: 'Greta' } });
  expect((await greta.next(k.patienceMs)).text).toBe('Good morning');

  const data = { userId: greta.id, title: 'Wages', day: '2020-01-01', timezone: 'UTC', dueAt: new Date() };
  await k.db.schedule.create({ data });
  expect((await greta.next(k.patienceMs)).text).toContain('Wages');
});
