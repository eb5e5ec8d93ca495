import { readFile } from 'node:fs/promises';
import { DateTime } from 'luxon';
import type { Trial } from './trial.js';

export async function books(trial: Trial): Promise<void> {
  const { kontor } = trial;
  const owner = await kontor.person('admin');
  const yesterday = DateTime.utc().minus({ days: 1 }).toISODate();

  await trial.say(owner, 'paid 119 for hosting yesterday, 19% VAT included');
  const [hosting] = await kontor.rows('expense');
  trial.check(
    '100 net and 19 tax, yesterday',
    hosting?.net_amount === '100.00' && hosting.tax_amount === '19.00' && hosting.date === yesterday,
  );

  const parking = await trial.say(owner, 'and parking 4');
  trial.check(
    'a second expense of 4',
    (await kontor.rows('expense')).map((row) => row.gross_amount).join() === '119.00,4.00',
  );

  const recording = process.env.SPOKEN_REVENUE;
  if (recording) {
    const audio = await readFile(recording);
    await trial.exchange(owner, '(voice note)', () => owner.speak(audio));
    trial.check('revenue of 900', (await kontor.rows('revenue')).map((row) => row.gross_amount).join() === '900.00');
  }

  await trial.say(owner, 'add customer Acme, Berlin');
  const [acme] = await kontor.rows('customer');
  trial.check('Acme in Berlin', acme?.name === 'Acme' && acme.city === 'Berlin');

  const month = DateTime.utc().toFormat('yyyy-MM');
  const spent = (await kontor.rows('expense')).filter((row) => String(row.date).startsWith(month));
  const total = spent.reduce((sum, row) => sum + Number(row.gross_amount), 0);
  trial.check(`${total} spent`, (await trial.say(owner, 'what did I spend this month?')).text.includes(`$${total}.00`));

  await trial.tap(owner, parking, 'Undo');
  trial.check(
    'only the parking is gone',
    (await kontor.rows('expense')).map((row) => row.id).join() === String(hosting?.id),
  );
}
