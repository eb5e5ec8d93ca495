// What the release handed to another assistant's code is still handed to it, under the same names.
import { expect, test } from 'vitest';
import { COMMON_ACTIONS } from '../../src/app/kontor.js';
import { useKontor } from '../support/kontor.js';
import shop, { missing } from './released-assistant.js';

const k = useKontor({}, { ...shop, actions: COMMON_ACTIONS });

test('a command runs an action whose table has tax rules and whose record has tax parts', async () => {
  const owner = await k.person('admin', { locale: 'de-DE' });
  expect((await owner.ask('/sell Hamper')).text).toContain('Tax 26.00');
  expect(await k.rows('sale', owner)).toMatchObject([{ gross_amount: '226.00', net_amount: '200.00' }]);
  expect(missing).toMatchObject({
    'command.actor': [],
    'command.office': [],
    run: [],
    complete: [],
    'complete.office': [],
    'complete.request': [],
  });
});

test('the database checks a table with tax rules, also one that has no category', async () => {
  const insert = (tax, rate) => k.db.$executeRaw`
    INSERT INTO books.sale (currency, gross_amount, net_amount, tax_amount, tax_rate)
    VALUES ('EUR', 119, 100, ${tax}::int, ${rate}::int)`;
  await expect(insert(20, 0)).rejects.toThrow('adds_up');
  await expect(insert(19, 19)).rejects.toThrow('rate_is_fraction');
});

test('an agent is given the app context', async () => {
  const owner = await k.person();
  k.script('seller', ['sale'], { text: 'Hampers only.' });
  await owner.ask('what do you sell?');
  expect(missing).toMatchObject({ 'forTables.office': [], 'toolbox.office': [] });
});

test('a reader is given a file, and its wishes are run', async () => {
  const owner = await k.person();
  await owner.attach({ name: 'order.txt', mimeType: 'text/plain', bytes: Buffer.from('Filed hamper') });
  expect((await owner.next(k.patienceMs)).text).toContain('Read.');
  expect(await k.rows('sale', owner)).toMatchObject([{ name: 'Filed hamper' }]);
  expect(missing).toMatchObject({ reader: [], 'reader.office': [], 'reader.file': [] });
});

test("a chore has a user's chat run its wish", async () => {
  const owner = await k.person('admin', { name: 'Chore' });
  await expect.poll(() => k.rows('sale', owner)).toMatchObject([{ name: 'Daily hamper' }]);
});
