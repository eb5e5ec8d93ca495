// Calls a webhook the way Meta does, to see whether Meta would get through.
import { randomInt } from 'node:crypto';
import { asObject } from '../../core/json.js';
import { asLabel } from './json.js';
import { sign } from './signature.js';

const TIMEOUT_MS = 10_000;
/** A field that no Kontor acts on, so that nothing is stored. */
const PROBE = Buffer.from(
  JSON.stringify({ object: 'whatsapp_business_account', entry: [{ changes: [{ field: 'probe', value: {} }] }] }),
);

export type Handshake =
  | { outcome: 'answered' | 'wrong_verify_token' | 'wrong_app_secret' }
  /** `detail` is a network error's code, or an HTTP status. */
  | { outcome: 'unreachable' | 'not_kontor'; detail: string };

/** The handshake, and then a signed webhook. */
export async function tryWebhook(url: string, verifyToken: string, appSecret: string): Promise<Handshake> {
  const challenge = String(randomInt(1e9));
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  // Meta follows no redirect.
  const common = { redirect: 'manual', signal } as const;
  try {
    const asking = new URL(url);
    asking.searchParams.set('hub.mode', 'subscribe');
    asking.searchParams.set('hub.verify_token', verifyToken);
    asking.searchParams.set('hub.challenge', challenge);
    const answer = await fetch(asking, common);
    const echo = await answer.text();
    if (answer.status === 403) return { outcome: 'wrong_verify_token' };
    if (answer.status !== 200 || echo !== challenge) return { outcome: 'not_kontor', detail: `HTTP ${answer.status}` };

    const headers = { 'Content-Type': 'application/json', 'X-Hub-Signature-256': sign(PROBE, appSecret) };
    const { status, body } = await fetch(url, { ...common, method: 'POST', headers, body: PROBE });
    await body?.cancel();
    if (status === 401) return { outcome: 'wrong_app_secret' };
    return status === 200 ? { outcome: 'answered' } : { outcome: 'not_kontor', detail: `HTTP ${status}` };
  } catch (error) {
    const code = asLabel(asObject(asObject(error).cause).code);
    return { outcome: 'unreachable', detail: signal.aborted ? 'time-out' : (code ?? 'no connection') };
  }
}
