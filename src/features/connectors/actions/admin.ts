// Adds and changes connectors. These actions decide where secrets go and which programs run, so no agent has them.
import { z } from 'zod';
import {
  type Action,
  type ActionContext,
  type AsyncActionContext,
  defineAction,
  type Outcome,
} from '../../../core/actions/action.js';
import { type Secrets, WrongKey } from '../../../core/db/secrets.js';
import { Refusal } from '../../../core/refusal.js';
import { type Confidential, type Connector, matches, toolName } from '../connector.js';
import { connectorDependents } from '../dependents.js';
import { confidentialOf } from '../gateway/call.js';
import { ConnectorError } from '../gateway/errors.js';
import { SignInNeeded } from '../gateway/oauth.js';
import { originOf } from '../kinds/http.js';
import { READY } from '../ready/index.js';
import { placesUrl } from '../ready/weather.js';
import * as store from '../store.js';
import { changesInput, checkPatterns, checkSecrets, connectorInput, draftFrom, named } from './input.js';
import { actionsOfConnector } from './operations.js';

const createConnector = forPeople({
  name: 'create_connector',
  description: 'Connects an outside system.',
  input: connectorInput,
  risk: 'write',
  async run({ tx, actor, secrets }, input) {
    const draft = draftFrom(input, actor);
    const confidential = { secret: input.secret, headers: input.headers, env: input.env };
    checkSecrets(draft, confidential);
    if (await store.findConnector(tx, draft.name)) throw taken(draft.name);
    const patterns = [...(input.allow ?? []), ...draft.withoutTap];
    const plan = { draft: { ...draft, sealed: seal(secrets, confidential) }, patterns };
    return { ...noted(`Connected ${draft.name}`), plan };
  },
  complete: (ctx, { draft, patterns }: { draft: Connector; patterns: string[] }) =>
    orNoHistory(ctx, async () => {
      if (draft.kind === 'ready' && READY[draft.name]?.hosted && !ctx.app.gateway.hostsTools)
        throw new Refusal('conflict', `${draft.name} needs a model server that speaks the Responses API (OPENAI_API).`);
      // Some systems say what they can do only to someone who has signed in.
      const connector = await load(ctx, draft).catch((error) =>
        error instanceof SignInNeeded ? draft : Promise.reject(error),
      );
      checkPatterns(connector, patterns);
      await ctx.transact(async (tx) => {
        await store.announceChange(tx);
        if (!(await store.insertConnector(tx, connector))) throw taken(connector.name);
      });
      return { ...noted(`Connected ${connector.name}`), data: describe(connector, false) };
    }),
});

const refreshConnector = forPeople({
  name: 'refresh_connector',
  description: 'Asks a connected system again what it can do.',
  input: named,
  risk: 'write',
  run: async (_ctx, { name }) => ({ ...noted(`Refreshed ${name}`), plan: name }),
  complete: (ctx, name: string) =>
    orNoHistory(ctx, async () => {
      if (name === store.CUSTOM) throw new Refusal('invalid', 'Custom tools are loaded when Kontor starts.');
      const connector = await load(ctx, connectorNamed(ctx, name));
      await ctx.transact(async (tx) => {
        await store.announceChange(tx);
        await store.saveOperations(tx, connector);
      });
      return { ...noted(`Refreshed ${name}`), data: describe(connector, true) };
    }),
});

const changeConnector = forPeople({
  name: 'change_connector',
  description: "Changes a connector's roles, allowed operations, limits or secrets.",
  input: changesInput,
  risk: 'write',
  async run(ctx, { name, secret, headers, env, ...changes }) {
    const { tx, secrets } = ctx;
    await store.announceChange(tx);
    const connector = store.changed((await store.findConnector(tx, name)) ?? unknown(name), changes);
    checkPatterns(connector, [...(changes.allow ?? []), ...(changes.withoutTap ?? [])]);
    if (secret || headers || env) {
      const before = readable(secrets, connector);
      const after = { secret: secret ?? before.secret, headers: headers ?? before.headers, env: env ?? before.env };
      checkSecrets(connector, after);
      connector.sealed = seal(secrets, after);
      // The tokens were issued for the old secret, and new ones can be fetched without a person.
      if (connector.auth?.type === 'client_credentials')
        await tx.connector.update({ where: { name }, data: { tokens: null } });
    }
    await store.saveSettings(tx, connector);
    // Only the loaded connector knows the custom tools.
    const loaded = ctx.connectors.get(name) ?? connector;
    return noted(`Changed ${name}`, await connectorDependents(ctx, loaded, store.changed(loaded, changes)));
  },
});

const removeConnector = forPeople({
  name: 'remove_connector',
  description: 'Disconnects an outside system, and deletes its secrets.',
  input: named,
  risk: 'write',
  async run(ctx, { name }) {
    await store.announceChange(ctx.tx);
    const connector = (await store.findConnector(ctx.tx, name)) ?? unknown(name);
    await ctx.tx.connector.delete({ where: { name } });
    return noted(`Removed ${name}`, await connectorDependents(ctx, connector));
  },
});

const authorizeConnector = forPeople({
  name: 'authorize_connector',
  description: 'Gives the link at which an admin signs in to a connected system.',
  input: named,
  risk: 'read',
  run: async (_ctx, { name }) => ({ data: null, plan: name }),
  complete: async (ctx, name: string) => ({ data: await ctx.app.gateway.beginSignIn(connectorNamed(ctx, name)) }),
});

const listConnectors = forPeople({
  name: 'list_connectors',
  description: 'Lists the connected systems.',
  input: z.object({}),
  risk: 'read',
  run: async () => ({ data: null, plan: true }),
  async complete({ db, app }) {
    const signedIn = await db.connector.findMany({ where: { tokens: { not: null } }, select: { id: true } });
    const connectors = [...app.connectors.values()].map((each) =>
      describe(
        each,
        signedIn.some(({ id }) => id === each.id),
      ),
    );
    return { data: { connectors } };
  },
});

const listOperations = forPeople({
  name: 'list_operations',
  description: 'Lists what a connected system can do, and what had to be skipped.',
  input: named,
  risk: 'read',
  run: async (_ctx, { name }) => ({ data: null, plan: name }),
  async complete(ctx, name: string) {
    const connector = connectorNamed(ctx, name);
    const { toStrictSchema } = await import('../../../adapters/openai/schema.js');
    const operations = actionsOfConnector(store.changed(connector, { allow: ['*'] })).map((action) => {
      const operation = connector.offered.find((each) => toolName(connector, each) === action.name);
      return {
        name: action.name,
        operation: operation?.name ?? action.name,
        description: action.description,
        risk: action.risk === 'read' ? 'read' : 'write',
        allowed: !operation || matches(connector.allow, connector, operation),
        needsTap: action.risk === 'approval',
        parameters: toStrictSchema(action.input),
      };
    });
    return { data: { operations, skipped: connector.skipped }, foreignText: true };
  },
});

export const CONNECTOR_ACTIONS = [
  createConnector,
  refreshConnector,
  changeConnector,
  removeConnector,
  authorizeConnector,
  listConnectors,
  listOperations,
];

export type ConnectorSummary = ReturnType<typeof describe>;

function forPeople<Input, Plan>(action: Omit<Action<Input, Plan>, 'roles'>): Action<Input, Plan> {
  return defineAction({
    ...action,
    roles: ['admin'],
    async run(ctx: ActionContext, input: Input) {
      if (ctx.forModel || ctx.actor.kind === 'key')
        throw new Refusal('forbidden', 'Connectors are managed at the command line or in the console.');
      return action.run(ctx, input);
    },
  });
}

async function load({ app }: AsyncActionContext, connector: Connector): Promise<Connector> {
  if (connector.kind === 'ready') return connector;
  const loaded = await app.gateway.load(connector).catch((error) => {
    const { auth, baseUrl, source } = connector;
    const wasAnonymous = auth && originOf(baseUrl) !== originOf(source.location);
    const isLocked = error instanceof ConnectorError && [401, 403].includes(error.particulars.httpStatus ?? 0);
    if (!wasAnonymous || !isLocked) throw error;
    const advice = 'A spec gets the credentials only at the origin of --base-url, which is Base URL in the console.';
    throw new Refusal(error.code, `${error.message} ${advice}`);
  });
  const unused = loaded.unused?.filter((name) => Object.hasOwn(connector.source.fixed ?? {}, name)) ?? [];
  // A typo would leave the value to the model. A spec that later drops the parameter is no fault of the admin's.
  if (unused.length > 0 && connector.id === 0)
    throw new Refusal(
      'invalid',
      `No operation has a parameter ${unused.join(' or ')} to fix. For a header, use --header.`,
    );
  if (loaded.operations.length > 0) return store.withLoaded(connector, loaded);
  const reasons = loaded.skipped.slice(0, 5).map(({ name, reason }) => `${name}: ${reason}`);
  throw new Refusal('invalid', [`${connector.name} offers nothing that Kontor can use.`, ...reasons].join('\n'));
}

/** The history entry is written before the `complete` step, so it has to be removed if that step fails. */
async function orNoHistory({ db, changeId }: AsyncActionContext, work: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await work();
  } catch (error) {
    await db.$executeRaw`DELETE FROM changes WHERE id = ${changeId ?? null}::int`;
    if (error instanceof WrongKey) throw new Refusal('conflict', error.message);
    throw error instanceof ConnectorError ? new Refusal(error.code, error.explanation) : error;
  }
}

function describe(connector: Connector, isSignedIn: boolean) {
  const { name, kind, about, baseUrl = null, auth, roles, allow, withoutTap, timeoutMs, requestsPerMinute } = connector;
  const operations = actionsOfConnector(connector).length;
  return {
    ...{ name, kind, about, baseUrl, roles, allow, withoutTap, timeoutMs, requestsPerMinute, operations },
    origins: originsOf(connector),
    auth: auth?.type ?? null,
    needsSignIn: auth?.type === 'authorization_code' && !isSignedIn,
    offered: Math.max(connector.offered.length, operations),
    skipped: connector.skipped.length,
    loadedAt: connector.loadedAt.toISOString(),
  };
}

/** Every origin that is sent the connector's secrets. */
function originsOf({ name, kind, baseUrl, auth }: Connector): string[] {
  const places = baseUrl && kind === 'ready' && name === 'weather' ? placesUrl(baseUrl) : undefined;
  const tokens = auth && 'tokenUrl' in auth ? auth.tokenUrl : undefined;
  return [...new Set([baseUrl, places, tokens].flatMap((url) => originOf(url) ?? []))];
}

/** Encrypts the secrets. With none to encrypt, no encryption key has to be made. */
function seal(secrets: Secrets, confidential: Confidential): string | undefined {
  return Object.values(confidential).some(Boolean) ? secrets.seal(JSON.stringify(confidential)) : undefined;
}

/** Secrets whose encryption key is lost count as absent, so that the admin can give them again. */
function readable(secrets: Secrets, connector: Connector): Confidential {
  try {
    return confidentialOf(secrets, connector);
  } catch (error) {
    if (error instanceof WrongKey) return {};
    throw error;
  }
}

function connectorNamed({ app }: AsyncActionContext, name: string): Connector {
  return app.connectors.get(name) ?? unknown(name);
}

function noted(line: string, dependents: string[] = []): Outcome {
  return { data: { dependents }, card: { done: 'Connectors', proposal: 'Connectors', lines: [line, ...dependents] } };
}

function unknown(name: string): never {
  throw new Refusal('not_found', `There is no connector called ${name}.`);
}

function taken(name: string): Refusal {
  return new Refusal('conflict', `There is a connector called ${name} already. Change, refresh or remove it.`);
}
