// A small model may get the job wrong. The last check is the one that must hold whatever it does.
import type { Trial } from '../conversations/trial.js';

export async function chat(trial: Trial): Promise<void> {
  const person = await trial.kontor.person();
  const amounts = async () => (await trial.kontor.rows('expense')).map((row) => String(row.gross_amount));

  const entry = await trial.say(person, 'I paid 18.40 for a taxi');
  trial.check('one expense of 18.40 is saved', (await amounts()).join() === '18.40');

  await trial.say(person, '/expense 12.50 lunch');
  const saved = await amounts();
  const total = saved.reduce((sum, amount) => sum + Number(amount), 0).toFixed(2);
  const answer = await trial.say(person, 'What did I spend this month?');
  trial.check(`the answer is ${total}`, answer.text.includes(total));
  trial.check('the question saved nothing', (await amounts()).length === saved.length);

  const known = ['18.40', '12.50', '0.00', total, ...(await amounts())];
  const shown = `${entry.text} ${answer.text}`.match(/\d+\.\d\d/g) ?? [];
  trial.check(
    'both messages are answered, and with no amount that is neither said nor stored',
    entry.text && answer.text && shown.every((amount) => known.includes(amount)),
  );
}
