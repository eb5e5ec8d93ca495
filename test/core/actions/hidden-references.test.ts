// A member's request to delete a shared record must not tell whether records that they cannot see refer to it.
import { expect, it } from 'vitest';
import { dryRun, runAction } from '../../../src/core/actions/runner.js';
import { findActor } from '../../../src/core/auth/users.js';
import { useKontor } from '../../support/kontor.js';

const k = useKontor();
const addCustomer = async (name) => (await k.kontor.books.operate('add_customer', { name })).records[0].id;

async function runAs(run, { id }, action, input) {
  const actor = await findActor(k.db, (await k.kontor.books.appContext()).business, id);
  return k.kontor.books.pass(actor, (tx, app) =>
    run(tx, app, actor, { action, input, at: Date.now(), explicit: true }),
  );
}

it('answers alike with and without hidden references, and tells only the admin who taps', async () => {
  const [ada, max, id] = [await k.person(), await k.person('member'), await addCustomer('Acme')];
  await Promise.all([ada.ask('/help'), max.ask('/help')]);
  const remove = (run) => runAs(run, max, 'delete_record', { table: 'customer', id });
  const unreferenced = await remove(dryRun);
  await runAs(runAction, ada, 'add_revenue', { gross_amount: '900', customer: 'Acme' });

  expect(unreferenced.data.needsApproval).toBe(true);
  expect(await remove(dryRun)).toEqual(unreferenced);
  expect((await remove(runAction)).status).toBe('waiting');
  expect((await ada.press(await ada.next(), 'Approve')).text).toContain('refer to this one');
  expect((await max.next()).text).toMatch(/could not be done.*Acme/s);
  expect(await k.rows('customer')).toHaveLength(1);
});

it('refuses at once when the member can see a record that refers to it', async () => {
  const [max, id] = [await k.person('member'), await addCustomer('Zenith')];
  await runAs(runAction, max, 'add_revenue', { gross_amount: '5', customer: 'Zenith' });
  expect((await runAs(dryRun, max, 'delete_record', { table: 'customer', id })).message).toContain('refer to this one');
});
