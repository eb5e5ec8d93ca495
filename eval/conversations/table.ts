import type { Trial } from './trial.js';

export async function table(trial: Trial): Promise<void> {
  const { kontor } = trial;
  const owner = await kontor.person('admin', { name: 'Test Owner' });
  await kontor.person('member', { name: 'Max Driver' });

  await trial.tap(owner, await trial.say(owner, 'Track our vans: plate, next inspection, driver, mileage'), 'Approve');
  const made = [...(await kontor.kontor.books.office()).catalog.values()].find(({ builtIn }) => !builtIn);
  const mileage = made?.columns.find(({ type, system }) => !system && (type === 'integer' || type === 'decimal'));
  trial.check('a table with a date and a number', mileage && made?.columns.some(({ type }) => type === 'date'));
  if (!made || !mileage) return;
  const readings = async (): Promise<string> => (await kontor.rows(made.key)).map((row) => row[mileage.key]).join();

  const first = await trial.say(owner, 'van B-KT 101, inspection 15 March 2027, Max drives it, 84k km');
  await trial.say(owner, 'B-KT 202: inspection 2 Feb 2027, 31500 km. B-KT 303: inspection 30 June 2027, 120400 km');
  trial.check('three vans', (await readings()) === '84000,31500,120400');

  await trial.say(owner, 'make that 85200', first);
  trial.check('the quoted van is corrected', (await readings()) === '85200,31500,120400');
  await trial.say(owner, '202 is at 32000 now');
  trial.check('the named van is corrected', (await readings()) === '85200,32000,120400');

  const opening = async (question: string): Promise<string> =>
    (await trial.say(owner, question)).text.split('🔎')[0] ?? '';
  trial.check('the next inspection', (await opening('which van is due for inspection first?')).includes('202'));
  trial.check('the highest mileage', /120[,.]?400/.test(await opening('and which has the most km?')));

  await trial.tap(owner, await trial.say(owner, 'add a colour column to vans'), 'Approve');
  await trial.say(owner, '303 is white');
  trial.check(
    'the new column is filled',
    JSON.stringify((await kontor.rows(made.key)).at(-1))
      .toLowerCase()
      .includes('white'),
  );
}
