import { expect, it } from 'vitest';
import { together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { countInput, fillCatalog, measurePlainEntry } from '../../support/tokens.js';

const k = useKontor();

it('takes a plain entry in one call and 2,500 input tokens', async () => {
  const { calls, total } = await measurePlainEntry(k);
  expect(calls).toHaveLength(1);
  expect(total).toBeLessThanOrEqual(2500);
});

it('stays within 2,500 after a turn with many long records', async () => {
  const admin = await k.person('admin');
  const description = 'Screws, nails, brackets and sealing tape for the new roof of the school hall. '.repeat(4);
  const entry = call('add_expense', { description, gross_amount: '5' });
  k.model.script(together(...Array(10).fill(entry)));
  await admin.say('ten boxes at 5 each');
  await k.idle();
  k.model.reset();
  k.model.script(entry);
  await admin.say('one more at 5');
  await k.idle();
  expect(k.model.requests).toHaveLength(1);
  expect(countInput(k.model.requests[0])).toBeLessThanOrEqual(2500);
});

it('takes at most twice that with 100 tables', async () => {
  await fillCatalog(k, 100);
  expect((await measurePlainEntry(k)).total).toBeLessThanOrEqual(5000);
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
