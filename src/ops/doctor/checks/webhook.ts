// A message arrives only if the app has a callback URL, the account has the app, and Kontor answers at that URL.

import { Management, type Override } from '../../../adapters/whatsapp/account.js';
import { tryWebhook } from '../../../adapters/whatsapp/handshake.js';
import type { MetaCredentials } from '../../../app/connect.js';
import { type Finding, failure, metaFailure, ok } from '../finding.js';

const RESTART = 'Restart Kontor, so that it reads the settings that it has now.';
const TUNNEL = 'Run `npm run tunnel`, or set PUBLIC_URL to your own HTTPS address and run `kontor doctor --fix`.';

export interface Wiring extends MetaCredentials {
  appId: string;
  accountId: string;
}

export function callbackUrl(publicUrl: string): string {
  return `${publicUrl}/webhook`;
}

/** Kontor takes webhooks at `/` as well. */
export function leadsTo(url: string, publicUrl: string): boolean {
  return url.replace(/\/(webhook\/?)?$/, '') === publicUrl;
}

/** Where Meta sends this number's messages, if anywhere. */
export async function registeredUrl(wiring: Wiring): Promise<string | undefined> {
  const { subscription, overrides } = await readRoute(wiring);
  return overrides[0]?.url ?? subscription?.url;
}

export async function checkPublicUrl(url: string | undefined, credentials: MetaCredentials): Promise<Finding> {
  if (!url) return failure('Kontor has no public address.', TUNNEL);
  // This machine could reach such a URL, but Meta calls only HTTPS. The simulator, itself plain HTTP, is exempt.
  if (url.startsWith('http:') && credentials.graphUrl.startsWith('https:'))
    return failure(`Meta calls only https:// addresses, and not ${url}.`, TUNNEL);
  const result = await tryWebhook(url, credentials.verifyToken, credentials.appSecret);
  switch (result.outcome) {
    case 'answered':
      return ok(`${url} answers the handshake, and takes a signed webhook.`);
    case 'wrong_verify_token':
      return failure(
        `${url} refuses this VERIFICATION_TOKEN.`,
        `${RESTART} A firewall in front must let Meta through.`,
      );
    case 'wrong_app_secret':
      return failure(`The Kontor at ${url} has another WHATSAPP_APP_SECRET.`, RESTART);
    case 'unreachable':
      return failure(
        `${url} cannot be reached (${result.detail}).`,
        'Run `npm start`, and `npm run tunnel` or your proxy. Meta needs HTTPS with a valid certificate.',
      );
    case 'not_kontor':
      return failure(
        `Kontor is not what answers at ${url} (${result.detail}).`,
        'Run `npm start`, and `npm run tunnel` or your proxy. It must lead to PORT, with no redirect or sign-in.',
      );
  }
}

/** With no `publicUrl`, any URL will do. */
export async function checkAppSubscription(wiring: Wiring, publicUrl: string | undefined): Promise<Finding> {
  try {
    const { subscription, overrides } = await readRoute(wiring);
    const url = overrides[0]?.url ?? subscription?.url;
    const isElsewhere = url && publicUrl && !leadsTo(url, publicUrl);
    if (subscription?.hasMessages && !isElsewhere) return ok(`Meta sends messages to ${url}.`);

    const target = publicUrl ? callbackUrl(publicUrl) : subscription?.url;
    let text = subscription ? 'The app is not subscribed to the field "messages".' : 'The app has no callback URL.';
    if (isElsewhere)
      text = `Meta sends messages to ${url}${overrides[0] ? `, set on the ${overrides[0].on},` : ''} instead.`;
    if (!target) return failure(text, TUNNEL);
    const fix = `Run \`kontor doctor --fix\` while Kontor is running, to have them sent to ${target}.`;
    return failure(text, fix, async () => {
      await register(wiring, target, isElsewhere ? overrides : []);
      return isElsewhere ? `Replaced ${url}.` : 'Subscribed the app.';
    });
  } catch (error) {
    return metaFailure(error);
  }
}

export async function checkAccountSubscription({ graphUrl, token, appId, accountId }: Wiring): Promise<Finding> {
  const meta = new Management(graphUrl, token);
  try {
    if ((await meta.appsOf(accountId)).includes(appId)) return ok('The account passes its messages to the app.');
  } catch (error) {
    return metaFailure(error);
  }
  const text = "The account does not pass its messages to the app, so only the dashboard's test webhooks arrive.";
  return failure(text, 'Run `kontor doctor --fix`.', () => meta.joinAccount(accountId).then(() => 'Subscribed it.'));
}

async function readRoute({ graphUrl, token, phoneNumberId, appId, appSecret }: Wiring) {
  const [subscription, overrides] = await Promise.all([
    Management.asApp(graphUrl, appId, appSecret).subscription(appId),
    new Management(graphUrl, token).overrides(phoneNumberId),
  ]);
  return { subscription, overrides };
}

/** An override is removed only once Meta has verified the URL that takes its place. */
async function register(wiring: Wiring, url: string, overrides: Override[]): Promise<void> {
  const { graphUrl, token, appId, appSecret } = wiring;
  await Management.asApp(graphUrl, appId, appSecret).subscribe(appId, url, wiring.verifyToken);
  const meta = new Management(graphUrl, token);
  for (const { on } of overrides)
    await (on === 'number' ? meta.clearOverride(wiring.phoneNumberId) : meta.joinAccount(wiring.accountId));
}
