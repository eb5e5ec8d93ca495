// `kontor tunnel`: publishes PORT through ngrok, and has Meta send its webhooks there.
import { setTimeout as sleep } from 'node:timers/promises';
import { tryWebhook } from '../../adapters/whatsapp/handshake.js';
import { type MetaCredentials, metaCredentials } from '../../app/connect.js';
import type { Environment, Settings } from '../../app/settings.js';
import { UserError } from '../../core/errors.js';
import { PUBLISH_STEP } from '../doctor/checks/messages.js';
import {
  callbackUrl,
  checkAccountSubscription,
  checkAppSubscription,
  leadsTo,
  registeredUrl,
} from '../doctor/checks/webhook.js';
import { examineAccess } from '../doctor/doctor.js';
import { type Finding, mend, metaFailure, type Print, show } from '../doctor/finding.js';
import { isNgrokUrl, runNgrok } from './ngrok.js';

const POLL_MS = 500;
const RESTART = 'The one there runs with other settings: restart it.';
const WHILE_WAITING = {
  unreachable: 'Run `npm start`.',
  wrong_verify_token: RESTART,
  wrong_app_secret: RESTART,
  not_kontor: 'Another program has that port, and is public now. Stop it, or stop this and set another PORT.',
};

export interface TunnelOptions {
  settings: Settings;
  environment: Environment;
  /** Unless given, the URL is registered if Meta has none, or another of ngrok's. */
  register?: boolean;
  signal: AbortSignal;
  print: Print;
}

export async function runTunnel(options: TunnelOptions): Promise<void> {
  const { settings, environment, print } = options;
  const { PORT: port, PUBLIC_URL: publicUrl } = settings;
  if (port === 0) throw new UserError('A tunnel needs a fixed PORT.');
  if (port === settings.CONSOLE_PORT)
    throw new UserError('PORT and CONSOLE_PORT must differ: the console is never published.');
  const closed = new AbortController();
  await runNgrok({
    port,
    url: publicUrl && isNgrokUrl(publicUrl) ? publicUrl : undefined,
    file: 'ngrok.yml',
    environment,
    signal: options.signal,
    onTrouble: (words) => print(`ngrok: ${words}`),
    onOpen(url) {
      // The tunnel stays up whatever becomes of this, so that the URL can be entered by hand.
      announce(url, { ...options, signal: closed.signal }).catch(
        (error) => closed.signal.aborted || print(error.message),
      );
    },
  }).finally(() => closed.abort());
}

async function announce(address: string, options: TunnelOptions): Promise<void> {
  const { settings, print } = options;
  print(`Port ${settings.PORT} is published. Callback URL: ${callbackUrl(address)}`);
  print("ngrok's free plan stops at 20,000 requests a month, which is about 5,000 answered messages.");
  if (settings.PUBLIC_URL && settings.PUBLIC_URL !== address)
    print(`! PUBLIC_URL is ${settings.PUBLIC_URL}. Unset it, or \`kontor doctor\` will check that address instead.`);
  const credentials = metaCredentials(settings);
  if (!credentials) return print('Kontor has no settings for Meta yet. Run `kontor init`, and then this again.');
  if (options.register !== false && (await register(address, credentials, options)))
    return print(
      `Leave this running: Ctrl-C closes the tunnel. ${PUBLISH_STEP}.\nThen write to the number from your phone.`,
    );
  print(
    "To register it by hand: in the app's WhatsApp → Configuration, enter that URL and the VERIFICATION_TOKEN " +
      `from .env, and subscribe to the field "messages". ${PUBLISH_STEP}.`,
  );
}

async function register(address: string, credentials: MetaCredentials, options: TunnelOptions): Promise<boolean> {
  const { settings, print } = options;
  const passes = (name: string, finding: Finding): boolean => {
    show(print, name, finding);
    return finding.level === 'ok';
  };
  const { wiring } = await examineAccess(settings, credentials, (name, found) => found.fix && show(print, name, found));
  if (!wiring) return false;
  let old: string | undefined;
  try {
    old = await registeredUrl(wiring);
  } catch (error) {
    return passes('App subscription', metaFailure(error));
  }
  // A trial on a laptop must not take a live server's messages away.
  if (old && !leadsTo(old, address) && !isNgrokUrl(old) && !options.register) {
    print(`Meta sends messages to ${old}. To have them come here instead, run: npm run tunnel -- --register`);
    return false;
  }
  await waitForKontor(credentials, options);
  return (
    passes('App subscription', await mend(() => checkAppSubscription(wiring, address))) &&
    passes('Account subscription', await mend(() => checkAccountSubscription(wiring)))
  );
}

/** Meta takes a URL only once it answers its check. A Kontor that runs the simulator, or has old settings, does not. */
async function waitForKontor(credentials: MetaCredentials, { settings, signal, print }: TunnelOptions): Promise<void> {
  const local = callbackUrl(`http://127.0.0.1:${settings.PORT}`);
  for (let told: string | undefined; ; await sleep(POLL_MS, undefined, { signal })) {
    const { outcome } = await tryWebhook(local, credentials.verifyToken, credentials.appSecret);
    if (outcome === 'answered') return signal.throwIfAborted();
    if (told !== WHILE_WAITING[outcome])
      print(`Waiting for Kontor on port ${settings.PORT}. ${WHILE_WAITING[outcome]}`);
    told = WHILE_WAITING[outcome];
  }
}
