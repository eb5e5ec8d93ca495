// The one way to an outside system, whatever its kind.
import { Refusal } from '../../../core/refusal.js';
import type { Connector, Fetched, Gateway } from '../connector.js';
import { readBody } from '../kinds/http.js';
import { kindOf } from '../kinds/index.js';
import type { Answer, Answered, Kind, Loaded, Pending, Target } from '../operation.js';
import { cached, forgetReads } from './cache.js';
import { call, clientOf, confidentialOf, type Stores, type Terms } from './call.js';
import { Credentials } from './credentials.js';
import { errorOf } from './errors.js';
import { beginSignIn, finishSignIn, openTokens } from './oauth.js';
import { patiently } from './pace.js';
import { DEFAULT_PAGES, type PageRequest, readPages } from './pages.js';

export const REDIRECT_PATH = '/oauth/callback';

/** Loading is rare and large, and a process must be able to start while the rate limit is used up. */
const LOADING = { timeoutMs: 60_000, maxBytes: 32 * 2 ** 20, isUnpaced: true };

export function createGateway(
  stores: Stores,
  { port, ...facts }: Pick<Gateway, 'publicUrl' | 'hostsTools'> & { port: number },
): Gateway {
  const { db, secrets } = stores;

  function ask<T extends Answer>(
    connector: Connector,
    terms: Terms,
    work: (target: Target) => Promise<T>,
  ): Promise<Exclude<T, { status: 'failed' }>> {
    return call(stores, connector, terms, async (target, credentials) => {
      const answer = credentials.redactAnswer(await work(target));
      if (answer.status === 'failed') throw errorOf(connector.name, answer);
      return answer as Exclude<T, { status: 'failed' }>;
    });
  }

  return {
    ...facts,

    async load(connector) {
      // No model is asked for a header that the admin has set.
      const preset = Object.keys(confidentialOf(secrets, connector).headers ?? {}).map((name) => [name, '']);
      const source = { ...connector.source, fixed: { ...Object.fromEntries(preset), ...connector.source.fixed } };
      const kind = await kindFor(connector);
      const terms = { ...LOADING, alsoFrom: [source.location, source.schemaFile] };
      return call(stores, connector, terms, async (target, credentials) =>
        redactWords(await kind.load(source, target), credentials),
      );
    },

    async read(connector, operation, input, { actor, signal, maxPages = DEFAULT_PAGES, patienceMs = 0 }) {
      if (operation.risk !== 'read') throw new Refusal('invalid', `${operation.name} is not a read.`);
      const kind = await kindFor(connector);
      const deadline = Date.now() + patienceMs;
      const fetchPage = (page: PageRequest): Promise<Answered | Pending> =>
        ask(connector, { signal }, (target) => kind.call(target, { operation, ...page }));
      return cached(db, connector, actor, [operation.name, input, maxPages], () =>
        readPages((page) => patiently(() => fetchPage(page), deadline, signal), operation.paging, input, maxPages),
      );
    },

    async write(connector, operation, input, { signal, idempotencyKey, secret }) {
      const kind = await kindFor(connector);
      const work = (target: Target): Promise<Answer> => kind.call(target, { operation, input, idempotencyKey });
      return dated(
        await ask(connector, { signal, idempotencyKey, secret }, work).finally(() => forgetReads(db, connector)),
      );
    },

    async poll(connector, handle, { signal }) {
      const { poll } = await kindFor(connector);
      if (!poll) throw new Refusal('invalid', `${connector.name} cannot be asked about a job.`);
      return dated(await ask(connector, { signal }, (target) => poll(target, handle)));
    },

    get: (connector, path, { actor, signal }) =>
      cached(db, connector, actor, path, async () => {
        const answer = await ask(connector, { signal }, async ({ send, baseUrl = '' }) => {
          const response = await send(baseUrl.replace(/\/$/, '') + path, { headers: { accept: 'application/json' } });
          const body = await readBody(response);
          return response.ok
            ? ({ status: 'answered', data: body } as const)
            : ({ status: 'failed', httpStatus: response.status, detail: body } as const);
        });
        return { ...answer, fetchedAt: Date.now() };
      }),

    async conceal(connector, data) {
      const credentials = new Credentials(connector.auth, confidentialOf(secrets, connector));
      const row = await db.connector.findUnique({ where: { id: connector.id }, select: { tokens: true } });
      const tokens = openTokens(secrets, row?.tokens);
      if (tokens) credentials.hide(tokens.access);
      return credentials.redact(data);
    },

    async beginSignIn(connector) {
      const client = clientOf(stores, connector);
      if (client?.auth.type !== 'authorization_code')
        throw new Refusal('invalid', `${connector.name} needs no sign-in: it does not use OAuth's authorization code.`);
      const redirectUri = `${facts.publicUrl ?? `http://localhost:${port}`}${REDIRECT_PATH}`;
      return { url: await beginSignIn(client, client.auth.authorizeUrl, redirectUri), redirectUri };
    },

    async finishSignIn(connectors, state, code) {
      const connector = [...connectors.values()].find(({ id }) => state.startsWith(`${id}.`));
      const client = connector && clientOf(stores, connector);
      if (client && (await finishSignIn(client, state, code))) return client.connector.name;
      throw new Refusal('not_found', 'This sign-in has expired or has been used. Begin it again.');
    },
  };
}

function kindFor({ name, kind }: Connector): Promise<Kind> {
  if (kind === 'ready') throw new Refusal('invalid', `${name} is ready-made, and has no operations to load or call.`);
  return kindOf(kind);
}

function dated(answer: Answered | Pending): Fetched | Pending {
  if (answer.status === 'pending') return answer;
  const { status, data, errors, files, resume } = answer;
  return { status, data, errors, files, resume, fetchedAt: Date.now() };
}

/** Only the prose: a header's value, such as a media type, may rightly be part of how an operation is called. */
function redactWords(loaded: Loaded, credentials: Credentials): Loaded {
  return JSON.parse(JSON.stringify(loaded), (key, value) =>
    typeof value === 'string' && ['description', 'keywords', 'reason'].includes(key)
      ? credentials.redact(value)
      : value,
  );
}
