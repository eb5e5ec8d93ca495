import { expect, it } from 'vitest';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { countInput, fillCatalog, measurePlainEntry } from '../../support/tokens.js';

const k = useKontor();

it('takes a plain entry in two calls and 3,000 input tokens', async () => {
  const { calls, total } = await measurePlainEntry(k);
  expect(calls).toHaveLength(2);
  expect(total).toBeLessThanOrEqual(3000);
});

it('stays within 3,000 after a turn with many long records', async () => {
  const admin = await k.person('admin');
  const description = 'Screws, nails, brackets and sealing tape for the new roof of the school hall. '.repeat(4);
  const entry = call('add_expense', { description, gross_amount: '5' });
  k.script('bookkeeper', ['expense'], together(...Array(10).fill(entry)));
  await admin.say('ten boxes at 5 each');
  await k.idle();
  k.model.reset();
  k.script('bookkeeper', ['expense'], entry);
  await admin.say('one more at 5');
  await k.idle();
  const [router, bookkeeper] = k.model.requests.map(countInput);
  expect(router + bookkeeper).toBeLessThanOrEqual(3000);
});

it('takes at most twice that with 100 tables', async () => {
  await fillCatalog(k, 100);
  expect((await measurePlainEntry(k)).total).toBeLessThanOrEqual(6000);
  expect(k.model.requests[0].instructions).toContain('equipment_log_99');
});

it('starts the prompts of two people with the same instructions and tools, so that they can be cached', async () => {
  const fixed = [];
  for (const locale of ['en-US', 'de-DE']) {
    const person = await k.person('admin', { locale });
    k.script('bookkeeper', ['expense'], { text: '?' });
    await person.ask('taxi');
    fixed.push(k.model.requests.splice(0).map(({ instructions, body }) => [instructions, body.tools]));
  }
  expect(fixed[0]).toHaveLength(2);
  expect(fixed[0]).toEqual(fixed[1]);
});
