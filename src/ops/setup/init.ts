// `kontor init`: asks for what is needed, and puts each answer to the doctor's check at once.
import type { Books } from '../../app/books.js';
import { hasModel, metaCredentials } from '../../app/connect.js';
import { isReachable, parsePhone } from '../../core/auth/phone.js';
import { readBusiness } from '../../core/business.js';
import { UserError } from '../../core/errors.js';
import { hasRealAdmin } from '../../dev/simulator/cast.js';
import { hasSamples, removeSamples } from '../../dev/simulator/samples.js';
import { PUBLISH_STEP } from '../doctor/checks/messages.js';
import { checkModel, checkShutdowns } from '../doctor/checks/model.js';
import { show } from '../doctor/finding.js';
import { type Answers, flawIn } from './answers.js';
import type { Dialogue } from './dialogue.js';
import { askWhatsApp } from './init-whatsapp.js';

export interface Interview {
  dialogue: Dialogue;
  answers: Answers;
  books: Books;
}

const BUSINESS = [
  { name: 'CURRENCY', column: 'currency', label: 'Currency' },
  { name: 'TAX_RATE', column: 'taxRate', label: 'Usual tax rate, such as 19%' },
  { name: 'TIMEZONE', column: 'timezone', label: 'Time zone' },
  { name: 'LOCALE', column: 'locale', label: 'Language and country' },
] as const;

export async function interview(session: Interview): Promise<void> {
  const { say } = session.dialogue;
  say('Enter takes the answer in brackets. Ctrl-C stops, and keeps what you have answered.');
  say('\n1. The business');
  await askBusiness(session);
  say('\n2. The model');
  await askModel(session);
  say('\n3. WhatsApp');
  const number = await askWhatsApp(session);
  await askAdmin(session);
  await offerToRemoveSamples(session);
  sayWhatIsNext(session, number);
}

async function askBusiness({ dialogue, answers, books }: Interview): Promise<void> {
  const business = await readBusiness(books.prisma);
  for (const { name, column, label } of BUSINESS) {
    const answer = await dialogue.ask({ label, current: business[column], flaw: (typed) => flawIn(name, typed) });
    const value = answers.settings({ [name]: answer })[name];
    answers.save(name, value);
    // A database that has run no longer takes these from the settings.
    if (value !== business[column]) await books.operate('change_settings', { [name.toLowerCase()]: value });
  }
}

async function askModel({ dialogue, answers, books }: Interview): Promise<void> {
  const { OPENAI_BASE_URL: ownServer, OPENAI_MODEL: models } = answers.settings();
  const check = (key?: string) => checkModel(answers.settings({ OPENAI_API_KEY: key }), models[0] as string);
  dialogue.say(
    ownServer
      ? `The model is at ${new URL(ownServer).host}. Leave the key empty if that needs none.`
      : 'Make a key at https://platform.openai.com/api-keys. Leave it empty, and only quick commands work.',
  );
  const current = answers.get('OPENAI_API_KEY');
  const key = await dialogue.ask({ label: 'API key', current, isSecret: true, isOptional: true, check });
  if (key) answers.save('OPENAI_API_KEY', key);
  else if (ownServer) show(dialogue.say, 'Model', await check());
  if (!hasModel(answers.settings())) return;
  const shutdowns = await checkShutdowns(books.prisma, answers.settings());
  if (shutdowns.fix) show(dialogue.say, 'Shutdown dates', shutdowns);
}

async function askAdmin({ dialogue, answers, books }: Interview): Promise<void> {
  dialogue.say('\n4. The books');
  if (await hasRealAdmin(books.prisma)) return dialogue.say('✓ They have an admin.');
  const { locale } = await readBusiness(books.prisma);
  const isOptional = !metaCredentials(answers.settings());
  dialogue.say(`Kontor answers only people who are let in, and you are its first admin.`);
  const phone = await dialogue.ask({
    label: `Your own WhatsApp number${isOptional ? ', or Enter for later' : ''}`,
    isOptional,
    flaw: (typed) => {
      const number = parsePhone(typed, locale);
      if (!number) return 'Write it with + and its country code.';
      return isReachable(number) ? undefined : 'No phone can have that number. Check its digits.';
    },
  });
  if (!phone) return;
  const name = await dialogue.ask({
    label: 'Your name',
    flaw: (typed) => (typed.length > 100 ? 'Give a name of up to 100 characters.' : undefined),
  });
  const input = { phone, name, role: 'admin' };
  const { data } = await books.operate('admit_user', input).catch((error) => {
    // The number is a member's or a viewer's already.
    if (!(error instanceof UserError)) throw error;
    return books.operate('change_user', { user: phone, name, role: 'admin' });
  });
  dialogue.say(`✓ ${name}, ${(data as { phone: string }).phone}, is an admin.`);
}

async function offerToRemoveSamples({ dialogue, books }: Interview): Promise<void> {
  if (!(await hasSamples(books.prisma))) return;
  if (!(await dialogue.confirm('Remove the sample books? Your own records stay'))) return;
  const app = await books.appContext();
  dialogue.say(`✓ Removed ${await books.prisma.$transaction((tx) => removeSamples(tx, app))} sample records.`);
}

function sayWhatIsNext({ dialogue: { say }, answers }: Interview, number = "the business's number"): void {
  const settings = answers.settings();
  say('\nThe settings are in .env, which only you can read.');
  for (const name of answers.overruled()) say(`! ${name} is also set in this shell, which overrules .env. Unset it.`);
  say('Next:');
  const start = 'npm start, or restart Kontor if it is running';
  const steps = metaCredentials(settings)
    ? [
        start,
        settings.PUBLIC_URL
          ? 'npx kontor doctor --fix, which gives Meta your address'
          : 'npm run tunnel, in a second terminal',
        PUBLISH_STEP,
        `From your phone, send "/expense 12.50 lunch" to ${number}`,
        'If no reply comes: npx kontor doctor',
      ]
    : [start, 'Open the link that it prints, and chat in the simulator'];
  for (const [index, step] of steps.entries()) say(`  ${index + 1}. ${step}`);
}
