import { expect, it } from 'vitest';
import { Management } from '../../../src/adapters/whatsapp/account.js';
import { notify } from '../../../src/core/messaging/outbox/send.js';
import { BUSINESS } from '../../../src/dev/simulator/courier.js';
import { checkTemplate } from '../../../src/ops/doctor/checks/template.js';
import { mend } from '../../../src/ops/doctor/finding.js';
import { useKontor } from '../../support/kontor.js';
import { texts } from './scenes.js';

const k = useKontor({ NOTIFICATION_TEMPLATE: 'kontor_waiting:en_US' });

function check(value) {
  const meta = new Management(k.meta.credentials.graphUrl, k.meta.credentials.token);
  return mend(() => checkTemplate(meta, BUSINESS.accountId, { value }));
}

it.each(['es', 'pt_BR', 'de'])('has a template in %s that Meta takes', async (language) => {
  expect((await check(`kontor_waiting:${language}`)).text).toMatch(/Submitted.*review/);
});

it('names what waits and its day, and a tap on Show brings it with no model and no other reply', async () => {
  await check('kontor_waiting:en_US');
  k.meta.account.templates.at(-1).status = 'APPROVED';
  expect((await check('kontor_waiting:en_US')).level).toBe('ok');
  const ada = await k.person();
  const text = '⏰ *Reminder*\nPay the rent';
  await notify(k.db, { to: { userId: ada.id, locale: 'en' }, reply: { text } });

  const { template, choices } = await ada.next();
  expect(template.parameters).toEqual([expect.stringMatching(/\b20\d\d\b/), '⏰ Reminder Pay the rent']);
  expect(choices).toMatchObject([{ title: 'Show' }]);
  await ada.send({ type: 'button', button: { payload: choices[0].id, text: 'Show' } });
  await k.idle();
  expect([texts(ada).slice(1), k.model.requests]).toEqual([[text], []]);
});
