// A statement whose columns code cannot tell, sent in chat.
import { expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { useSender } from '../documents/sender.js';

const k = useKontor();
const { album } = useSender(k);

it('takes a model’s proposal at a tap, and asks neither again for the next file', async () => {
  const ada = await k.person();
  const send = (day) => {
    const bytes = Buffer.from(`Date,Text,A,B\n2026-03-${day},Tea,12.50,\n2026-03-${day},Job,,40.00`);
    return album(ada, [{ name: 'bank.csv', mimeType: 'text/csv', bytes }], {});
  };
  k.model.script(call('layout', { date: 'Date', gross_amount: null, debit: 'A', credit: 'B', description: 'Text' }));
  const question = await send(14);
  expect(question.text).toContain('A → money out (12.50)');
  await ada.press(await ada.press(question, 'Yes, that is right'), 'Import');
  expect(await k.rows('expense')).toMatchObject([{ gross_amount: '12.50' }]);

  const asked = k.model.requests.length;
  expect((await send(25)).text).toContain('$40.00');
  expect(k.model.requests).toHaveLength(asked);
});
