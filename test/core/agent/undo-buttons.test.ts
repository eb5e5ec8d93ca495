import { expect, it } from 'vitest';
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
