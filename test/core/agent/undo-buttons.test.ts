import { expect, it } from 'vitest';
import { Visitor } from '../../adapters/console/visitor.js';
import { useKontor } from '../../support/kontor.js';

const [old, fresh] = [useKontor(), useKontor()];

it('takes an Undo only in the books that sent it', async () => {
  const [before, after] = [await old.person(), await fresh.person()];
  const [oldCard, card] = [await before.ask('/expense 5 tea'), await after.ask('/expense 900 rent')];
  const [{ id, title }] = oldCard.choices;
  // The second is the same button as the first release spelt it.
  for (const stale of [id, /^undo:\d+/.exec(id)[0]]) {
    const { text } = await after.press({ ...card, choices: [{ id: stale, title }] }, title);
    expect(text).toContain('other books');
    expect(await fresh.rows('expense')).toHaveLength(1);
  }
  await after.press(card, title);
  expect(await fresh.rows('expense')).toEqual([]);
});

it("takes the console's Undo only in the books that showed it", async () => {
  const [before, after] = [await new Visitor(old).signIn(), await new Visitor(fresh).signIn()];
  const path = '/books/task/changes';
  // Both books get a change with the same id.
  for (const k of [old, fresh]) {
    await k.db.$executeRaw`SELECT setval(pg_get_serial_sequence('changes', 'id'), 100)`;
    await k.kontor.books.operate('add_task', { title: 'Call the bank' });
  }
  expect((await after.press(await before.get(path), 'Undo')).text).toContain('other books');
  expect(await fresh.rows('task')).toHaveLength(1);
  await after.press(await after.get(path), 'Undo');
  expect(await fresh.rows('task')).toEqual([]);
});
