// A list to pick from is stored until its tap, and so may outlive a change of language or an upgrade.
import { beforeAll, expect, test } from 'vitest';
import type { Actor } from '../../../src/core/auth/actor.js';
import { useRunner } from './runner.js';

const runner = useRunner();
let ada: Actor;

beforeAll(async () => {
  ada = await runner.person();
});

async function askWhich(description: string) {
  const ids = [];
  for (const gross_amount of ['10', '20'])
    ids.push((await runner.add(ada, 'expense', { description, gross_amount })).id);
  const input = { table: 'expense', ids, set: [{ column: 'description', value: 'Picked' }] };
  return { ids, list: await runner.run(ada, 'change_records', input) };
}

async function descriptions(ids: number[]) {
  return Promise.all(ids.map(async (id) => (await runner.row('expense', id)).description));
}

test('a pick holds after the person has changed their language', async () => {
  const { ids, list } = await askWhich('Taxi');
  expect((await runner.tap({ ...ada, locale: 'de-DE' }, list, 1)).status).toBe('done');
  expect(await descriptions(ids)).toEqual(['Taxi', 'Picked']);
});

test("a pick that the first release stored under the question's text holds", async () => {
  const { ids, list } = await askWhich('Lunch');
  const where = { id: list.reply.choices[1].id.replace('approve:', '') };
  const { request } = await runner.db.approval.findUniqueOrThrow({ where });
  await runner.db.approval.update({ where, data: { request: { ...request, picks: { Expense: String(ids[1]) } } } });
  expect((await runner.tap(ada, list, 1)).status).toBe('done');
  expect(await descriptions(ids)).toEqual(['Lunch', 'Picked']);
});
