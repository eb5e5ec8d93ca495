import type { Trial } from './trial.js';

const PRESIDENT = `Thomas Jefferson was the third president of the United States and wrote the Declaration of Independence.
Jefferson died at Monticello on 4 July 1826, at the age of 83.`;

export async function paper(trial: Trial): Promise<void> {
  const { kontor } = trial;
  const owner = await kontor.person('admin');
  const lastFile = (): string | undefined => owner.received.at(-1)?.file?.mimeType;
  const approve = async (text: string): Promise<void> => {
    const proposal = await trial.say(owner, text);
    if (proposal.choices.some(({ title }) => title === 'Approve')) await trial.tap(owner, proposal, 'Approve');
  };

  const year = new Date().getUTCFullYear();
  await approve(
    `our invoices are from Test Joinery, 1 Mill Lane, Leeds. Prices are net. The last number was ${year}-041`,
  );
  await trial.say(owner, 'new customer Acme GmbH, Hauptstr. 5, Berlin');
  await trial.say(owner, 'invoice Acme 3 days at 600, 19% VAT');
  await approve('issue it');
  const [invoice] = await kontor.rows('invoice');
  trial.check(
    `${year}-042 for 2,142, as a PDF`,
    invoice?.number === `${year}-042` && invoice.gross_amount === '2142.00' && lastFile() === 'application/pdf',
  );

  await trial.say(owner, 'Acme paid 1000 of it');
  trial.check('one payment', (await kontor.rows('revenue')).map((row) => row.gross_amount).join() === '1000.00');
  trial.check('1,142 open', (await trial.say(owner, 'who owes me?')).text.includes('1,142.00'));

  await trial.say(owner, 'chart of revenue by month');
  trial.check('a picture', lastFile() === 'image/png');
  await approve("every Monday at 8, last week's spending");
  trial.check('a schedule', /Monday/.test((await trial.say(owner, '/reminders')).text));

  const file = { name: 'president.txt', mimeType: 'text/plain', bytes: Buffer.from(PRESIDENT) };
  await trial.exchange(owner, '(president.txt)', () => owner.attach(file));
  const found = await trial.say(owner, 'according to my documents, when did Thomas Jefferson die?');
  trial.check('the date, with its file', found.text.includes('1826') && found.text.includes(file.name));
  const nearMiss = await trial.say(owner, 'and in my documents, when did Jefferson Davis die?');
  trial.check('no date for another man', !/18\d\d/.test(nearMiss.text));
}
