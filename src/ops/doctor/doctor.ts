// `kontor doctor`: every check in turn. One that rests on a failed one is skipped, so the first failure is the cause.

import { Management } from '../../adapters/whatsapp/account.js';
import type { Books } from '../../app/books.js';
import { hasModel, type MetaCredentials, metaCredentials } from '../../app/connect.js';
import { KONTOR, templatesOf } from '../../app/kontor.js';
import type { Settings } from '../../app/settings.js';
import type { Assistant } from '../../core/agent/assistant.js';
import { type Business, readBusiness } from '../../core/business.js';
import { listConcerns } from '../warnings/concerns.js';
import { noteExpiry, tokenSubject } from '../warnings/expiries.js';
import { checkAccount, checkAppSecret, checkNumber, checkToken } from './checks/account.js';
import { checkFeatureTemplates } from './checks/feature-templates.js';
import { checkBooks, checkDatabase, checkQueue, databaseFailure } from './checks/installation.js';
import { checkMessages } from './checks/messages.js';
import { checkModel, checkShutdowns, checkSpeech, checkTools, checkVoice } from './checks/model.js';
import { checkTemplate } from './checks/template.js';
import {
  callbackUrl,
  checkAccountSubscription,
  checkAppSubscription,
  checkPublicUrl,
  registeredUrl,
  type Wiring,
} from './checks/webhook.js';
import { type Finding, failure, mend, ok, skipped, warning } from './finding.js';

export type Report = (name: string, finding: Finding) => void;

export interface DoctorContext {
  settings: Settings;
  assistant?: Assistant;
  openBooks(): Promise<Books>;
  fix: boolean;
  /** Saves a setting that a repair needs, and returns a sentence that says where. */
  save(name: string, value: string): string;
  report: Report;
}

export async function examine(context: DoctorContext): Promise<void> {
  const { settings, report } = context;
  const books = await context.openBooks().catch((error) => void report('Database', databaseFailure(error, settings)));
  try {
    if (books) report('Database', await checkDatabase(books, settings));
    report('Queue', books ? await checkQueue(books, settings) : skipped('It needs the database.'));
    await examineOutside(context, books);
    if (books && metaCredentials(settings)) report('Books', await checkBooks(books));
    if (books && metaCredentials(settings)) report('Messages', await checkMessages(books.prisma));
    if (books) await examineUse(context, books);
  } finally {
    await books?.close();
  }
}

/** Checks the model and Meta, which needs no database. */
export async function examineOutside(context: DoctorContext, books: Books | undefined): Promise<void> {
  await examineModels(context, books);
  const business = books && (await readBusiness(books.prisma));
  const credentials = metaCredentials(context.settings);
  if (credentials) await examineMeta(context, credentials, books, business);
  else context.report('WhatsApp', withoutMeta(business));
}

async function examineModels(
  { settings, assistant = KONTOR, report }: DoctorContext,
  books: Books | undefined,
): Promise<void> {
  if (!hasModel(settings))
    return report(
      'Model',
      warning('None is set, so only quick commands work.', 'Set OPENAI_API_KEY, or run `kontor init`.'),
    );
  let isAnswering = false;
  for (const name of settings.OPENAI_MODEL) {
    const finding = await checkModel(settings, name);
    report('Model', finding);
    if (finding.level === 'failure') continue;
    isAnswering = true;
    report(
      'Tools',
      books
        ? await checkTools(settings, name, assistant, await books.appContext())
        : skipped('They need the database.'),
    );
  }
  report('Voice', isAnswering ? await checkVoice(settings) : skipped('It needs a working model.'));
  if (settings.SPEECH_MODEL) report('Speech', await checkSpeech(settings));
  report('Shutdown dates', books ? await checkShutdowns(books.prisma, settings) : skipped('They need the database.'));
}

function withoutMeta(business: Business | undefined): Finding {
  if (!business?.connectedToMeta) return ok('The simulator stands in. To reach a real phone, run `kontor init`.');
  return failure(
    "This database has been connected to Meta, and Meta's settings are missing.",
    'Run `kontor init`, or try things out with another --data-dir.',
  );
}

async function examineMeta(
  context: DoctorContext,
  credentials: MetaCredentials,
  books?: Books,
  business?: Business,
): Promise<void> {
  const { settings, report } = context;
  const { PUBLIC_URL: publicUrl } = settings;
  const run = (check: () => Promise<Finding>): Promise<Finding> => (context.fix ? mend(check) : check());
  const { wiring, accountId, appId } = await examineAccess(settings, credentials, report, books);

  const url = publicUrl ? callbackUrl(publicUrl) : wiring && (await registeredUrl(wiring).catch(() => undefined));
  if (url || wiring) report('Public URL', await checkPublicUrl(url, credentials));
  else report('Public URL', skipped('It needs PUBLIC_URL, or the checks above.'));

  const later = skipped('It needs the checks above.');
  report('App subscription', wiring ? await run(() => checkAppSubscription(wiring, publicUrl)) : later);
  report('Account subscription', wiring ? await run(() => checkAccountSubscription(wiring)) : later);
  const meta = new Management(credentials.graphUrl, credentials.token);
  const template = {
    value: settings.NOTIFICATION_TEMPLATE,
    locale: business?.locale ?? settings.LOCALE,
    save: (value: string) => context.save('NOTIFICATION_TEMPLATE', value),
  };
  report('Template', accountId ? await run(() => checkTemplate(meta, accountId, template)) : later);

  const templates = templatesOf(context.assistant ?? KONTOR);
  if (templates.length === 0) return;
  const check =
    accountId && books && (() => checkFeatureTemplates(books.prisma, { meta, accountId, appId }, templates));
  report('Customer templates', check ? await run(check) : later);
}

/** Checks token, app secret, number and account. `wiring` is there when they are good enough to subscribe with. */
export async function examineAccess(
  settings: Settings,
  credentials: MetaCredentials,
  report: Report,
  books?: Books,
): Promise<{ wiring?: Wiring; accountId?: string; appId?: string }> {
  const access = { ...credentials, appId: settings.WHATSAPP_APP_ID };
  const token = await checkToken(access, settings.TIMEZONE);
  report('Token', token);
  if (books && token.facts) await noteExpiry(books.prisma, tokenSubject(access.token), token.facts.expiresAt);
  const secret = await checkAppSecret(access, token.facts?.appId);
  report('App secret', secret);

  const meta = new Management(access.graphUrl, access.token);
  const number = token.level === 'failure' ? undefined : await checkNumber(meta, access.phoneNumberId);
  report('Number', number ?? skipped('It needs a working token.'));
  const query = {
    numberId: access.phoneNumberId,
    given: settings.WHATSAPP_BUSINESS_ACCOUNT_ID,
    candidates: token.facts?.accountIds ?? [],
  };
  const account = number?.facts && (await checkAccount(meta, query));
  report('Account', account ?? skipped('It needs the number.'));

  const [appId, accountId] = [access.appId ?? token.facts?.appId, account?.accountId];
  const canSubscribe = appId && accountId && secret.level === 'ok';
  return { accountId, appId, wiring: canSubscribe ? { ...credentials, appId, accountId } : undefined };
}

/** The concerns that the console shows too, except those that another check has covered. */
async function examineUse({ settings, report }: DoctorContext, { prisma }: Books): Promise<void> {
  for (const { topic, level, problem, fix } of await listConcerns(prisma, settings)) {
    if (topic === 'budget') report('Budget', warning(problem, fix));
    if (topic === 'allowance') report('Free replies', warning(problem, fix));
    if (topic === 'template') report('Reminders', warning(problem, fix));
    if (topic === 'account') report('Replies', failure(problem, `${fix} Then run \`kontor retry\`.`));
    if (topic === 'token' && level === 'failure')
      report(
        'Replies',
        failure('None goes out, since Meta does not take the token.', 'Restart Kontor with one that passes its check.'),
      );
  }
}
