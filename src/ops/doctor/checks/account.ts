// Checks the values that the admin copied from Meta. Each check also learns the ids that later checks need.

import { type Health, Management, type NumberFacts, type TokenFacts } from '../../../adapters/whatsapp/account.js';
import { isBadToken } from '../../../adapters/whatsapp/errors.js';
import { formatTimestamp } from '../../../core/i18n/format.js';
import { GraphError } from '../../../core/messaging/graph.js';
import { TEXTS } from '../../texts.js';
import { type Finding, failure, metaFailure, ok, skipped, warning } from '../finding.js';

const NEW_TOKEN =
  'In Meta Business Settings → System users, generate a token that never expires, with whatsapp_business_messaging ' +
  'and whatsapp_business_management. It goes in WHATSAPP_API_TOKEN.';
const NUMBER_ID = "WHATSAPP_PHONE_NUMBER_ID is the Phone number ID under the app's WhatsApp → API Setup";
const UNKNOWN_OBJECT = [33, 100];
const UNKNOWN_APP = 101;
/** A number in one of these states still sends, for now. */
const STRAINED = ['FLAGGED', 'RESTRICTED', 'RATE_LIMITED'];

/** What is known so far. `kontor init` fills it one answer at a time. */
export interface Access {
  graphUrl: string;
  token: string;
  appId?: string;
  appSecret?: string;
}

export async function checkToken(access: Access, timezone: string): Promise<Finding & { facts?: TokenFacts }> {
  const refused = failure('Meta refuses it: it is incomplete, has expired or was withdrawn.', NEW_TOKEN);
  if (/[^!-~]/.test(access.token))
    return failure('It holds a space or another stray character.', 'Copy the token alone into WHATSAPP_API_TOKEN.');
  let facts: TokenFacts | undefined;
  try {
    facts = await inspect(access);
  } catch (error) {
    return error instanceof GraphError && isBadToken(error.code) ? refused : metaFailure(error);
  }
  if (!facts) {
    return warning('Meta does not say when it expires.', "Set WHATSAPP_APP_ID, from the app's App settings → Basic.");
  }
  if (!facts.isValid) return refused;
  const { missingPermissions: missing, expiresAt } = facts;
  if (missing.length > 0) return failure(`It lacks ${missing.join(' and ')}.`, NEW_TOKEN);
  if (!expiresAt) return { ...ok('It is valid, and never expires.'), facts };
  const when = formatTimestamp(expiresAt.toISOString(), 'en', timezone);
  return { ...warning(`It works until ${when}. From then on, no reply goes out.`, NEW_TOKEN), facts };
}

/** A system user's or a developer's token can inspect itself. Any other needs the app's credentials. */
async function inspect({ graphUrl, token, appId, appSecret }: Access): Promise<TokenFacts | undefined> {
  try {
    return await new Management(graphUrl, token).inspect(token);
  } catch (error) {
    if (!(error instanceof GraphError) || error.code !== 100 || error.remedy !== 'give_up') throw error;
    if (!appId || !appSecret) return undefined;
    return Management.asApp(graphUrl, appId, appSecret)
      .inspect(token)
      .catch(() => undefined);
  }
}

/** `tokenAppId` is the app that issued the token. */
export async function checkAppSecret(
  { graphUrl, appId, appSecret = '' }: Access,
  tokenAppId?: string,
): Promise<Finding> {
  if (appId && tokenAppId && appId !== tokenAppId) {
    return failure(
      `The token belongs to the app ${tokenAppId}, and WHATSAPP_APP_ID is ${appId}.`,
      'Take the token, the app secret and WHATSAPP_APP_ID from one app.',
    );
  }
  const id = appId ?? tokenAppId;
  if (!id) return skipped('It needs a working token, or WHATSAPP_APP_ID.');
  const wrong = failure(
    `It is not the secret of the app ${id}, so every message would be turned away.`,
    "WHATSAPP_APP_SECRET is the App secret under the app's App settings → Basic.",
  );
  if (/[^!-~]/.test(appSecret)) return wrong;
  try {
    await Management.asApp(graphUrl, id, appSecret).subscription(id);
    return ok(`It is the secret of the app ${id}.`);
  } catch (error) {
    const isWrong = error instanceof GraphError && (isBadToken(error.code) || error.code === UNKNOWN_APP);
    return isWrong ? wrong : metaFailure(error);
  }
}

export async function checkNumber(meta: Management, id: string): Promise<Finding & { facts?: NumberFacts }> {
  let facts: NumberFacts;
  try {
    facts = await meta.number(id);
  } catch (error) {
    if (!(error instanceof GraphError && UNKNOWN_OBJECT.includes(error.code ?? 0))) return metaFailure(error);
    // The dashboard shows the two ids side by side.
    const numbers = await meta.numbersOf(id).catch(() => []);
    const ids = numbers.map((number) => `${number.id} for ${number.display}`).join(', or ');
    if (ids) return failure("That is the account's ID, not the number's.", `WHATSAPP_PHONE_NUMBER_ID is ${ids}.`);
    return failure(
      'Meta shows this token no number with that ID.',
      `${NUMBER_ID}, not the phone number. If it is right, assign the WhatsApp account to the token's system user.`,
    );
  }
  const { display, name, status = 'CONNECTED' } = facts;
  const number = name ? `${display} (${name})` : display;
  if (status === 'CONNECTED') return { ...ok(`${number} is connected.`), facts };
  const text = `${number} has the status ${status}.`;
  if (STRAINED.includes(status)) return { ...warning(text, 'See its quality and limits in WhatsApp Manager.'), facts };
  if (needsPin(facts)) return { ...failure(text, 'Run `kontor init`, which asks for a PIN and registers it.'), facts };
  const fix = facts.isOnBusinessApp
    ? 'Finish connecting it in the WhatsApp Business app, under Settings → Account.'
    : "See the number's notices in WhatsApp Manager, under Phone numbers.";
  return { ...failure(text, fix), facts };
}

/** Whether the number has yet to be registered with the Cloud API. */
export function needsPin({ status, isOnBusinessApp }: NumberFacts): boolean {
  return (status === 'PENDING' || status === 'DISCONNECTED') && !isOnBusinessApp;
}

export interface AccountQuery {
  numberId: string;
  /** WHATSAPP_BUSINESS_ACCOUNT_ID. */
  given?: string;
  /** The accounts that the token names. */
  candidates: string[];
}

/** Finds the account that holds the number, and asks whether Meta lets it send. */
export async function checkAccount(meta: Management, query: AccountQuery): Promise<Finding & { accountId?: string }> {
  try {
    const health = await meta.health(query.numberId);
    const accountId = await findAccount(meta, query, health);
    if (accountId) return { ...judge(health, accountId), accountId };
    const id = health.accountId ?? "the WhatsApp Business Account ID under the app's WhatsApp → API Setup";
    return failure(
      query.given ? `The account ${query.given} does not hold this number.` : "The number's account was not found.",
      `Set WHATSAPP_BUSINESS_ACCOUNT_ID to ${id}, and see that the token's system user is assigned to it.`,
    );
  } catch (error) {
    return metaFailure(error);
  }
}

async function findAccount(meta: Management, query: AccountQuery, health: Health): Promise<string | undefined> {
  const named = query.given ?? health.accountId;
  for (const id of named ? [named] : query.candidates) {
    const numbers = await meta
      .numbersOf(id)
      .catch((error) => (UNKNOWN_OBJECT.includes(error.code) ? [] : Promise.reject(error)));
    if (numbers.some((number) => number.id === query.numberId)) return id;
  }
  return undefined;
}

function judge({ blocks, lacksPayment }: Health, accountId: string): Finding {
  if (blocks.length > 0) {
    return failure(
      `Meta blocks its messages. ${blocks.map(({ problem }) => problem).join(' ')}`,
      blocks.flatMap(({ fix }) => fix ?? []).join(' ') || "Read the notice in Meta's Business Support Home.",
    );
  }
  if (!lacksPayment) return ok(`Meta lets the account ${accountId} send, and reports no trouble with payment.`);
  return warning(
    "It has no working payment method, so templates fail, and replies stop after the month's free ones.",
    TEXTS.alerts.addPayment.en,
  );
}
