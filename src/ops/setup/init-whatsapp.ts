// The part of `kontor init` that is about Meta. The admin copies three values, and Meta is asked for the rest.
import { randomBytes } from 'node:crypto';
import { Management, type NumberFacts, type TokenFacts } from '../../adapters/whatsapp/account.js';
import { readBusiness } from '../../core/business.js';
import { checkAccount, checkAppSecret, checkNumber, checkToken, needsPin } from '../doctor/checks/account.js';
import { checkTemplate } from '../doctor/checks/template.js';
import { mend, metaFailure, ok, show } from '../doctor/finding.js';
import { TEXTS } from '../texts.js';
import { FREE_REPLIES } from '../warnings/costs.js';
import { noteExpiry, tokenSubject } from '../warnings/expiries.js';
import { type Asked, flawIn } from './answers.js';
import type { Question } from './dialogue.js';
import type { Interview } from './init.js';

const TOKEN_GUIDE = `At https://developers.facebook.com/apps, create an app with the use case "Connect with customers through WhatsApp".
The token on its API Setup page expires within a day, which will do for a trial.
For a permanent one, at https://business.facebook.com/settings:
  - Under Users → System users, add a system user with the role Admin.
  - Assign it your app and your WhatsApp account, with full control.
  - Generate a token that never expires, with whatsapp_business_messaging and whatsapp_business_management.`;

const PAYMENT_GUIDE = `Meta delivers ${FREE_REPLIES.toLocaleString('en')} replies a month for free. Without a payment method, replies then stop.
${TEXTS.alerts.addPayment.en}`;

/** Resolves to the business's number, if Meta named it. */
export async function askWhatsApp(session: Interview): Promise<string | undefined> {
  const { dialogue, answers, books } = session;
  const { GRAPH_API_URL: graphUrl, TIMEZONE: timezone } = answers.settings();
  async function ask(name: Asked, question: Question): Promise<string> {
    const answer = await dialogue.ask({
      current: answers.get(name),
      flaw: (typed) => flawIn(name, typed),
      ...question,
    });
    if (answer) answers.draft(name, answer);
    return answer;
  }
  const learned: { token?: TokenFacts; number?: NumberFacts } = {};

  dialogue.say(TOKEN_GUIDE);
  if (!answers.get('WHATSAPP_API_TOKEN')) dialogue.say('Leave the token empty to stay with the simulator.');
  const token = await ask('WHATSAPP_API_TOKEN', {
    label: 'Access token',
    isSecret: true,
    isOptional: true,
    async check(typed) {
      const finding = await checkToken({ graphUrl, token: typed }, timezone);
      learned.token = finding.facts;
      return finding;
    },
  });
  if (!token) return undefined;
  if (learned.token) await noteExpiry(books.prisma, tokenSubject(token), learned.token.expiresAt);
  const meta = new Management(graphUrl, token);

  dialogue.say(
    '\nIn the app, under WhatsApp → API Setup. With a test number, add your own phone there as a recipient.',
  );
  const numbersOf = (id: string): Promise<NumberFacts[]> => meta.numbersOf(id).catch(() => []);
  const offered = (await Promise.all((learned.token?.accountIds ?? []).map(numbersOf))).flat();
  for (const { id, display } of offered) dialogue.say(`  ${id} is ${display}`);
  const typedId = await ask('WHATSAPP_PHONE_NUMBER_ID', {
    label: 'Phone number ID',
    current: answers.get('WHATSAPP_PHONE_NUMBER_ID') ?? onlyId(offered),
    async check(typed) {
      const finding = await checkNumber(meta, onlyId(await numbersOf(typed)) ?? typed);
      learned.number = finding.facts;
      return finding.facts && needsPin(finding.facts) ? ok(`${finding.facts.display} is not registered yet.`) : finding;
    },
  });
  // What was typed may be the ID of an account that has one number.
  const numberId = learned.number?.id || typedId;
  answers.draft('WHATSAPP_PHONE_NUMBER_ID', numberId);
  if (learned.number && needsPin(learned.number)) await register(session, meta, numberId);

  dialogue.say('\nIn the app, under App settings → Basic.');
  const appId = learned.token?.appId ?? (await ask('WHATSAPP_APP_ID', { label: 'App ID' }));
  answers.draft('WHATSAPP_APP_ID', appId);
  await ask('WHATSAPP_APP_SECRET', {
    label: 'App secret',
    isSecret: true,
    check: (appSecret) => checkAppSecret({ graphUrl, token, appId, appSecret }),
  });
  answers.draft('VERIFICATION_TOKEN', answers.get('VERIFICATION_TOKEN') ?? randomBytes(16).toString('hex'));

  const known = answers.get('WHATSAPP_BUSINESS_ACCOUNT_ID');
  const candidates = [...(learned.token?.accountIds ?? []), ...(known ? [known] : [])];
  const account = learned.number && (await checkAccount(meta, { numberId, candidates }));
  if (account?.accountId) answers.draft('WHATSAPP_BUSINESS_ACCOUNT_ID', account.accountId);
  answers.saveDraft();
  dialogue.say(`\n${PAYMENT_GUIDE}`);
  if (account)
    show(dialogue.say, 'Account', { ...account, fix: account.level === 'failure' ? account.fix : undefined });

  await askAddress(session);
  if (account?.accountId) await offerTemplate(session, meta, account.accountId);
  return learned.number?.display;
}

function onlyId([first, second]: NumberFacts[]): string | undefined {
  return second ? undefined : first?.id;
}

async function register({ dialogue }: Interview, meta: Management, numberId: string): Promise<void> {
  dialogue.say('\nTo register it, choose a PIN and note it down, or give its two-step verification PIN if it has one.');
  dialogue.say('Meta allows ten tries in 72 hours. Leave it empty to do this later.');
  await dialogue.ask({
    label: 'PIN',
    isSecret: true,
    isOptional: true,
    flaw: (typed) => (/^\d{6}$/.test(typed) ? undefined : 'It has six digits.'),
    check: (pin) => meta.register(numberId, pin).then(() => checkNumber(meta, numberId), metaFailure),
  });
}

async function askAddress({ dialogue, answers }: Interview): Promise<void> {
  dialogue.say('\nMeta needs an HTTPS address for Kontor. Leave it empty, and `npm run tunnel` makes one with ngrok.');
  const address = await dialogue.ask({
    label: 'Public address',
    current: answers.get('PUBLIC_URL'),
    isOptional: true,
    flaw: (typed) =>
      typed.startsWith('https://') ? flawIn('PUBLIC_URL', typed) : 'Meta calls only https:// addresses.',
  });
  if (address) answers.save('PUBLIC_URL', address.replace(/\/+(webhook\/?)?$/, ''));
}

async function offerTemplate(
  { dialogue, answers, books }: Interview,
  meta: Management,
  accountId: string,
): Promise<void> {
  const setting = {
    value: answers.get('NOTIFICATION_TEMPLATE'),
    locale: (await readBusiness(books.prisma)).locale,
    save(value: string): string {
      answers.save('NOTIFICATION_TEMPLATE', value);
      return 'Wrote NOTIFICATION_TEMPLATE to .env.';
    },
  };
  const check = () => checkTemplate(meta, accountId, setting);
  let finding = await check();
  if (finding.repair) {
    dialogue.say('\nTo reach someone who has not written for 24 hours, Kontor needs a template. Meta bills each use.');
    if (await dialogue.confirm('Submit one to Meta?')) finding = await mend(check);
  }
  show(dialogue.say, 'Template', finding);
}
