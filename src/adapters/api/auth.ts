// From a key or a token to an actor, for REST, MCP and A2A alike.
import type { IncomingMessage } from 'node:http';
import type { Books } from '../../app/books.js';
import type { AppServices } from '../../app/services.js';
import type { AppContext } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findKeyHolder, takeRequests } from '../../core/auth/keys.js';
import { actorOf } from '../../core/auth/users.js';

const MINUTE_MS = 60_000;
/** A process takes this share of a key's minute at a time, so that few requests pay for a write. */
const SHARE = 1 / 50;

export interface Caller {
  actor: Actor & { userId: number };
  app: AppContext;
}

/** `headers` belong on the response either way. */
export type Admission = { headers: Record<string, string> } & (
  | { caller: Caller }
  | { caller?: undefined; status: 401 | 429; code: 'unauthorized' | 'rate_limited'; message: string }
);

export interface Gate {
  /** Checks the request's `Authorization: Bearer` header, or `secret`, and counts the request against its key. */
  admit(request: IncomingMessage, secret?: string): Promise<Admission>;
  /** With no rate limit. Ask again for each call, since a key may be revoked at any time. */
  identify(secret: string): Promise<Caller | undefined>;
}

interface Allowance {
  minute: number;
  /** Taken from the database by this process, and not used yet. */
  inHand: number;
  /** Not taken by any process when this one last asked. */
  untaken: number;
  refill?: Promise<void>;
}

const gates = new WeakMap<Books, Gate>();

export function gateOf({ books, settings }: Pick<AppServices, 'books' | 'settings'>): Gate {
  const gate = gates.get(books) ?? createGate(books, settings.API_REQUESTS_PER_MINUTE);
  gates.set(books, gate);
  return gate;
}

function createGate(books: Books, usualPerMinute: number): Gate {
  const allowances = new Map<number, Allowance>();
  let kept: { stamp: string; app: AppContext } | undefined;

  async function find(secret: string): Promise<(Caller & { perMinute: number }) | undefined> {
    const holder = await findKeyHolder(books.prisma, secret);
    if (!holder) return undefined;
    const { user, businessStamp: stamp, perMinute } = holder;
    if (kept?.stamp !== stamp) kept = { stamp, app: await books.appContext() };
    const { app } = kept;
    return {
      perMinute: perMinute ?? usualPerMinute,
      app,
      actor: { ...actorOf(user, app.business), userId: user.id },
    };
  }

  /** How many requests are left after this one, or -1 when it is one too many. */
  async function count(userId: number, perMinute: number, minute: number): Promise<number> {
    const known = allowances.get(userId);
    const allowance = known?.minute === minute ? known : { minute, inHand: 0, untaken: perMinute };
    allowances.set(userId, allowance);
    const batch = Math.ceil(perMinute * SHARE);
    while (allowance.inHand === 0 && allowance.untaken > 0) {
      allowance.refill ??= takeRequests(books.prisma, userId, new Date(minute), batch)
        .then((taken) => {
          allowance.inHand = Math.max(0, Math.min(batch, perMinute - taken + batch));
          allowance.untaken = Math.max(0, perMinute - taken);
        })
        .finally(() => {
          allowance.refill = undefined;
        });
      await allowance.refill;
    }
    return allowance.inHand === 0 ? -1 : --allowance.inHand + allowance.untaken;
  }

  async function admit(request: IncomingMessage, secret = bearerOf(request)): Promise<Admission> {
    const caller = secret && (await find(secret));
    if (!caller) {
      const message = secret
        ? 'The key or token is unknown, expired or revoked.'
        : 'Send a key in the header "Authorization: Bearer KEY".';
      const headers = { 'WWW-Authenticate': `Bearer realm="kontor"${secret ? ', error="invalid_token"' : ''}` };
      return { status: 401, code: 'unauthorized', message, headers };
    }
    const now = Date.now();
    const left = await count(caller.actor.userId, caller.perMinute, now - (now % MINUTE_MS));
    const reset = String(Math.ceil((MINUTE_MS - (now % MINUTE_MS)) / 1000));
    const headers = {
      'RateLimit-Limit': String(caller.perMinute),
      'RateLimit-Remaining': String(Math.max(0, left)),
      'RateLimit-Reset': reset,
    };
    if (left >= 0) return { caller, headers };
    const message = `This key may make ${caller.perMinute} requests a minute.`;
    return { status: 429, code: 'rate_limited', message, headers: { ...headers, 'Retry-After': reset } };
  }

  return { admit, identify: find };
}

function bearerOf(request: IncomingMessage): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}
