// A connector adds actions: one for each operation that the admin allows.
import { randomUUID } from 'node:crypto';
import { type ZodType, z } from 'zod';
import type { Action, AppContext, AsyncActionContext, Outcome, Refused } from '../../../core/actions/action.js';
import { mayRun } from '../../../core/actions/permission.js';
import type { Actor } from '../../../core/auth/actor.js';
import { type Connector, matches, toolName } from '../connector.js';
import { ConnectorError } from '../gateway/errors.js';
import { DEFAULT_PAGES } from '../gateway/pages.js';
import { followJob, withOptionalCallback } from '../jobs/follow.js';
import { inputOf } from '../kinds/input.js';
import type { Arguments } from '../operation.js';
import { READY } from '../ready/index.js';
import { READY_ACTIONS } from './ready.js';
import { pendingText, present, refusalOf, type Subject } from './results.js';
import { makeWrite, planWrite, type WritePlan } from './writes.js';

const MAX_PAGES = 20;

const FIELDS = {
  _fields: z.array(z.string()).nullish().describe('Only these fields of the result, to fit more entries'),
};
const PAGES = { _pages: z.int().min(1).max(MAX_PAGES).nullish().describe(`Pages to fetch, else ${DEFAULT_PAGES}`) };

export interface ConnectedAction extends Action {
  connector: string;
  /** More words to find it by. */
  keywords: string;
}

type ReadInput = Arguments & { _fields?: string[] | null; _pages?: number | null };
type Made = Omit<Action, 'name' | 'description' | 'input'>;

const made = new WeakMap<Connector, ConnectedAction[]>();

export function connectedActions(app: AppContext, actor: Actor): ConnectedAction[] {
  return allActions(app).filter((action) => mayRun(actor, action));
}

export function findConnectedAction(app: AppContext, name: string): Action | undefined {
  return allActions(app).find((action) => action.name === name);
}

function allActions({ connectors, gateway }: AppContext): ConnectedAction[] {
  return [...connectors.values()]
    .filter(({ kind, name }) => kind !== 'ready' || gateway.hostsTools || !READY[name]?.hosted)
    .flatMap(actionsOfConnector);
}

export function actionsOfConnector(connector: Connector): ConnectedAction[] {
  const { name, kind, roles, about, operations } = connector;
  const actions =
    made.get(connector) ??
    (kind === 'ready'
      ? (READY_ACTIONS[name] ?? []).map((action) => ({
          ...withAdvice(action),
          roles,
          connector: name,
          keywords: `${name} ${about}`,
        }))
      : operations.map((operation) => toAction({ connector, operation })));
  made.set(connector, actions);
  return actions;
}

function toAction(subject: Subject): ConnectedAction {
  const { connector, operation } = subject;
  const extra = operation.risk === 'read' ? { ...FIELDS, ...(operation.paging && PAGES) } : {};
  let input: ZodType | undefined;
  return {
    ...(operation.risk === 'read' ? withAdvice(reading(subject)) : writing(subject)),
    name: toolName(connector, operation),
    description: operation.description,
    connector: connector.name,
    keywords: operation.keywords ?? '',
    // Built on first use: of hundreds of operations, a process uses a few.
    get input() {
      input ??= inputOf(withOptionalCallback(operation)).extend(extra);
      return input;
    },
  };
}

function reading(subject: Subject): Made {
  return {
    roles: subject.connector.roles,
    risk: 'read',
    run: async (_ctx, input) => ({ data: null, plan: { input, key: randomUUID() } }),
    complete: (ctx, plan: { input: ReadInput; key: string }) => read(ctx, subject, plan),
  };
}

function writing(subject: Subject): Made {
  const { connector, operation } = subject;
  return {
    roles: connector.roles.filter((role) => role !== 'viewer'),
    risk: matches(connector.withoutTap, connector, operation) ? 'write' : 'approval',
    run: (ctx, input: Arguments) => planWrite(ctx, subject, input),
    complete: (ctx, plan: WritePlan) => makeWrite(ctx, subject, plan),
  };
}

async function read(
  ctx: AsyncActionContext,
  subject: Subject,
  plan: { input: ReadInput; key: string },
): Promise<Outcome> {
  const { connector, operation } = subject;
  const { actor, signal } = ctx;
  const { _fields: fields, _pages: maxPages, ...input } = plan.input;
  const caller = { actor, signal, maxPages: maxPages ?? undefined };
  const answer = await ctx.app.gateway.read(connector, operation, input, caller);
  if (answer.status === 'answered') return present(ctx, subject, answer, fields);
  const isFollowed = await followJob(ctx, { ...subject, key: plan.key, pending: answer });
  const text = pendingText(actor.locale, subject, answer, isFollowed);
  return { data: { status: 'pending' }, answer: { text, isFinal: true }, foreignText: !isFollowed };
}

/** Returns a connector's error with its details and advice. The action runner would pass on only the message. */
function withAdvice<T extends Made>(action: T): T {
  const { complete } = action;
  if (!complete) return action;
  const advise = (locale: string, error: unknown): Refused | Promise<never> =>
    error instanceof ConnectorError ? refusalOf(locale, error) : Promise.reject(error);
  return {
    ...action,
    complete: async (ctx, plan) => complete(ctx, plan).catch((error) => advise(ctx.actor.locale, error)),
  };
}
