// OAuth 2: client credentials (RFC 6749, 4.4), and the authorization code with PKCE (RFC 7636).

import { hash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Tx } from '../../../core/db/database.js';
import type { Secrets } from '../../../core/db/secrets.js';
import type { Wait } from '../../../core/jobs/waits.js';
import type { Connector, OAuth } from '../connector.js';
import { readBody } from '../kinds/http.js';
import { base64, Credentials } from './credentials.js';
import { ConnectorError, failure } from './errors.js';
import { exchange } from './http.js';

const GRANT_TIMEOUT_MS = 15_000;
const RENEWAL_LEASE_MS = 2 * GRANT_TIMEOUT_MS;
const POLL_MS = 50;
const SIGN_IN_MS = 15 * 60_000;
/** A token is renewed once this much of its life has passed. */
const USEFUL_LIFE = 0.9;

export const RENEWAL_WAIT: Wait = { table: 'connectors', column: 'renewing_until', maxMs: RENEWAL_LEASE_MS };

const grantSchema = z.object({
  access_token: z.string().regex(/^[ -~]+$/),
  refresh_token: z.string().nullish(),
  expires_in: z.coerce.number().nullish(),
});

interface Tokens {
  access: string;
  refresh?: string;
  /** In Unix milliseconds. */
  renewAt?: number;
}

interface SignIn {
  stateHash: string;
  verifier: string;
  redirectUri: string;
  expiresAt: number;
}

export interface Client {
  db: Tx;
  secrets: Secrets;
  connector: Connector;
  auth: OAuth;
  /** Absent for a public client. */
  secret?: string;
}

/**
 * A refresh token may work only once, and a server that sees it twice revokes the whole grant. So one worker
 * renews, under a lease, while the others wait for the tokens that it stores.
 */
export async function accessToken(client: Client, signal: AbortSignal, rejected?: string): Promise<string> {
  const { db, secrets, connector } = client;
  const { id } = connector;
  for (; ; await sleep(POLL_MS, undefined, { signal })) {
    const row = await db.connector.findUnique({ where: { id }, select: { tokens: true } });
    // A connector that is being added has nowhere to keep them yet.
    if (!row) return (await renew(client, undefined)).access;
    const tokens = openTokens(secrets, row.tokens);
    if (tokens && tokens.access !== rejected && Date.now() < (tokens.renewAt ?? Infinity)) return tokens.access;

    const claimed = await db.$executeRaw`
      UPDATE connectors SET renewing_until = now() + ${RENEWAL_LEASE_MS}::int * interval '1 ms'
      WHERE id = ${id} AND tokens IS NOT DISTINCT FROM ${row.tokens}::text
        AND (renewing_until IS NULL OR renewing_until < now())`;
    if (claimed === 0) continue;
    let kept = row.tokens;
    try {
      const fresh = await renew(client, tokens);
      kept = secrets.seal(JSON.stringify(fresh));
      return fresh.access;
    } catch (error) {
      if (error instanceof SignInNeeded) kept = null;
      throw error;
    } finally {
      await db.connector.updateMany({ where: { id, tokens: row.tokens }, data: { tokens: kept, renewingUntil: null } });
    }
  }
}

export function openTokens(secrets: Secrets, sealed: string | null | undefined): Tokens | undefined {
  return sealed ? JSON.parse(secrets.open(sealed)) : undefined;
}

export class SignInNeeded extends ConnectorError {
  constructor(name: string) {
    super('auth', `An admin has to sign in to ${name}: kontor connectors sign-in ${name}`);
  }
}

async function renew(client: Client, tokens: Tokens | undefined): Promise<Tokens> {
  const { auth, connector } = client;
  if (auth.type === 'client_credentials')
    return requestTokens(client, { grant_type: 'client_credentials', ...(auth.scope && { scope: auth.scope }) });
  if (!tokens?.refresh) throw new SignInNeeded(connector.name);
  const fresh = await requestTokens(client, { grant_type: 'refresh_token', refresh_token: tokens.refresh });
  return { ...fresh, refresh: fresh.refresh ?? tokens.refresh };
}

export async function beginSignIn(client: Client, authorizeUrl: string, redirectUri: string): Promise<string> {
  const { db, secrets, connector, auth } = client;
  const verifier = randomBytes(32).toString('base64url');
  const state = `${connector.id}.${randomBytes(24).toString('base64url')}`;
  const signIn: SignIn = {
    stateHash: hash('sha256', state),
    verifier,
    redirectUri,
    expiresAt: Date.now() + SIGN_IN_MS,
  };
  await db.connector.updateMany({
    where: { id: connector.id },
    data: { signIn: secrets.seal(JSON.stringify(signIn)) },
  });
  const url = new URL(authorizeUrl);
  const query = {
    response_type: 'code',
    client_id: auth.clientId,
    redirect_uri: redirectUri,
    state,
    code_challenge: hash('sha256', verifier, 'base64url'),
    code_challenge_method: 'S256',
    ...(auth.scope && { scope: auth.scope }),
  };
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
  return url.href;
}

/** False when `state` is not that of the sign-in which is under way. */
export async function finishSignIn(client: Client, state: string, code: string): Promise<boolean> {
  const { db, secrets, connector } = client;
  const { id } = connector;
  const sealed = (await db.connector.findUnique({ where: { id }, select: { signIn: true } }))?.signIn;
  const signIn = sealed ? (JSON.parse(secrets.open(sealed)) as SignIn) : undefined;
  if (!signIn || signIn.stateHash !== hash('sha256', state) || signIn.expiresAt < Date.now()) return false;
  const { count } = await db.connector.updateMany({ where: { id, signIn: sealed }, data: { signIn: null } });
  if (count === 0) return false;
  const grant = { code, redirect_uri: signIn.redirectUri, code_verifier: signIn.verifier };
  const tokens = secrets.seal(
    JSON.stringify(await requestTokens(client, { grant_type: 'authorization_code', ...grant })),
  );
  // The account may be another one now, so cached reads are invalidated, as after a write.
  await db.connector.updateMany({ where: { id }, data: { tokens, renewingUntil: null, writeCount: { increment: 1 } } });
  return true;
}

/** It takes no abort signal: the server may have replaced the refresh token, and its answer is the only copy. */
async function requestTokens({ connector, auth, secret }: Client, grant: Record<string, string>): Promise<Tokens> {
  const name = `The sign-in server of ${connector.name}`;
  const signal = AbortSignal.timeout(GRANT_TIMEOUT_MS);
  const route = { name, origins: [new URL(auth.tokenUrl).origin], maxBytes: 2 ** 20, isWrite: false, signal };
  async function post(fields: object, headers = {}): Promise<{ status: number; body: unknown }> {
    const body = new URLSearchParams({ ...grant, ...fields });
    const init = { method: 'POST', headers: { accept: 'application/json', ...headers }, body };
    try {
      const response = await exchange(route, auth.tokenUrl, init);
      return { status: response.status, body: await readBody(response) };
    } catch (error) {
      // Whatever became of this request, the one that needed the token has not been sent.
      throw new ConnectorError('outage', error instanceof ConnectorError ? error.message : `${name} did not answer.`);
    }
  }
  const errorIn = (body: unknown): unknown => (body as { error?: unknown } | null)?.error;

  // The standard has every server take the secret in a header. Some take it only in the body.
  const basic = base64(`${encodeURIComponent(auth.clientId)}:${encodeURIComponent(secret ?? '')}`);
  let answer = secret ? await post({}, { authorization: `Basic ${basic}` }) : await post({ client_id: auth.clientId });
  if (secret && (answer.status === 401 || /^invalid_(client|request)$/.test(String(errorIn(answer.body)))))
    answer = await post({ client_id: auth.clientId, client_secret: secret });

  const granted = grantSchema.safeParse(answer.body);
  if (granted.success) {
    const { access_token: access, refresh_token: refresh, expires_in: seconds } = granted.data;
    const renewAt = seconds ? Date.now() + seconds * 1000 * USEFUL_LIFE : undefined;
    return { access, refresh: refresh ?? undefined, renewAt };
  }
  if (grant.refresh_token && errorIn(answer.body) === 'invalid_grant') throw new SignInNeeded(connector.name);
  const sent = new Credentials(undefined, { secret });
  for (const value of [basic, grant.refresh_token, grant.code]) if (value) sent.hide(value);
  // An answer that is no error may hold tokens under other names.
  const said = errorIn(answer.body) ? sent.redact(answer.body) : undefined;
  const { trouble, particulars } = failure(name, answer.status, said);
  const message = `${name} gave no token (HTTP ${answer.status}).`;
  throw new ConnectorError(trouble === 'rejected' ? 'auth' : trouble, message, { detail: particulars.detail });
}
