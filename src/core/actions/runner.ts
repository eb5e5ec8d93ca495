// The action runner. Every caller comes through here, so validation, permission, approval, idempotency and history each
// happen in one place: admit -> run -> wait for a tap, or record the change -> complete.

import { hash } from 'node:crypto';
import type { Actor } from '../auth/actor.js';
import type { Tx } from '../db/database.js';
import { sqlState } from '../db/errors.js';
import { inSavepoint } from '../db/savepoint.js';
import { say } from '../i18n/translate.js';
import { Question } from '../question.js';
import { parseExactly, parseInput, Refusal } from '../refusal.js';
import { mayRead } from '../tables/access.js';
import type { Edit, RowEdit } from '../tables/context.js';
import { recordChange } from '../tables/history.js';
import { guardRefusal } from '../tables/rows.js';
import { TEXTS } from '../texts.js';
import type { Action, ActionContext, AppContext, AsyncServices, Done, Refused, Request, Result } from './action.js';
import { unsentAmong } from './amounts.js';
import { keepResult, type Tracked } from './approvals.js';
import { caveatOn } from './caveat.js';
import { contextFor } from './context.js';
import { findAction } from './lookup.js';
import { mayRun } from './permission.js';
import { ask, propose } from './proposals.js';
import { begun, done, refused } from './results.js';
import { type Approval, reasonToWait } from './waits.js';

/** A refusal is a result. What this throws is a fault, and the transaction must then be given up. */
export async function runAction(
  tx: Tx,
  app: AppContext,
  actor: Actor,
  request: Request,
  approval?: Approval,
): Promise<Result> {
  // An idempotency key can hold a model's words, which may be longer than an index allows.
  const once = request.once && { ...request.once, key: hash('sha256', request.once.key) };
  const earlier = once && (await tx.actionRun.findUnique({ where: { requestId_key: once } }));
  if (earlier) return earlier.result as unknown as Result;

  const result = await attempt(tx, app, actor, request, approval).catch((error) => unmet(tx, actor, request, error));
  if (once && result.status !== 'refused') {
    await tx.$executeRaw`
      INSERT INTO action_runs (request_id, key, result) VALUES (${once.requestId}, ${once.key}, ${JSON.stringify(result)}::json)`;
  }
  return result;
}

async function attempt(tx: Tx, app: AppContext, actor: Actor, request: Request, approval?: Approval): Promise<Result> {
  const { action, input } = admit(app, actor, request);
  const ctx = { ...contextFor(tx, app, actor, request), isApproved: approval?.approver.role === 'admin' };
  const { outcome, wait } = await inSavepoint(
    tx,
    async () => {
      const outcome = await runChecked(ctx, action, input);
      return {
        outcome,
        wait: action.risk === 'read' ? undefined : reasonToWait(ctx, action, request, outcome, approval),
      };
    },
    ({ wait }) => !wait,
  );
  if (wait) {
    const writes = [...new Set(ctx.edits.map(({ table }) => table))];
    return propose(tx, app, actor, { ...request, writes }, { ...wait, card: outcome.card });
  }

  const result = begun(action, outcome, actor, request);
  const caveat = action.reads && (await caveatOn(ctx, action.reads(input)));
  if (caveat) return { ...result, caveat };
  const didNothing = ctx.edits.length === 0 && !outcome.card && !result.pending;
  if (action.risk === 'read' || didNothing) return result;
  const changeId = await recordChange(ctx, {
    action: action.name,
    messageId: request.messageId,
    approverId: approval?.approver.userId,
    isForeign: request.caution?.tainted || action.savesForeignText,
    summary: ctx.edits.length === 0 ? outcome.card?.lines.join('\n') : undefined,
  });
  if (result.pending) result.pending.changeId = changeId;
  for (const notice of outcome.notices ?? []) await app.notify(tx, notice);
  return ctx.edits.length > 0 && ctx.undoes.length === 0 ? { ...result, changeId } : result;
}

function admit(app: AppContext, actor: Actor, request: Request): { action: Action; input: unknown } {
  const action = findAction(app, actor, request.action);
  if (!action || !mayRun(actor, action)) throw Refusal.plain('forbidden', say(actor.locale, TEXTS.refusals.notForRole));
  // A program is told of a stray property. For Kontor's own model that would cost a step, and a card shows what it did.
  const parse = actor.kind === 'key' && !request.caution ? parseExactly : parseInput;
  return { action, input: parse(action.input, request.input) };
}

/** A question becomes a list to pick from, and a refusal a result. Anything else is a fault. */
async function unmet(tx: Tx, actor: Actor, request: Request, error: unknown): Promise<Result> {
  if (error instanceof Question) return ask(tx, actor, request, error);
  if (error instanceof Refusal) return refused(error);
  throw error;
}

/** Runs the `complete` step of an action whose `run` has committed. Any other result passes through. */
export async function completeAction(services: AsyncServices, result: Result): Promise<Result> {
  if (result.status !== 'done' || !result.pending) return result;
  const last = await runComplete(services, result, result.pending);
  const { approvalId } = result as Done & Tracked;
  if (approvalId) await services.transact((tx) => keepResult(tx, approvalId, last));
  return last;
}

async function runComplete(
  services: AsyncServices,
  result: Done,
  { plan, ...rest }: NonNullable<Done['pending']>,
): Promise<Result> {
  const action = findAction(services.app, rest.actor, rest.request.action);
  if (!action?.complete) return refused(Refusal.plain('forbidden', say(rest.actor.locale, TEXTS.refusals.notForRole)));
  try {
    const outcome = await action.complete({ ...services, ...rest, office: services.app }, plan);
    return 'status' in outcome
      ? outcome
      : { ...done(action, outcome), changeId: result.changeId, caveat: result.caveat };
  } catch (error) {
    const refusal =
      error instanceof Refusal ? error : guardRefusal(error, services.app.catalog.values(), rest.actor.locale);
    if (refusal) return refused(refusal);
    throw error;
  }
}

/** A read on the plain client. It has nothing to take back, so it spares the round trips of a transaction. */
export async function runRead(db: Tx, app: AppContext, actor: Actor, request: Request): Promise<Result> {
  try {
    const { action, input } = admit(app, actor, request);
    if (action.risk !== 'read') throw new TypeError(`${action.name} writes, so it needs a transaction.`);
    return begun(action, await action.run(contextFor(db, app, actor, request), input), actor, request);
  } catch (error) {
    // Class 22 is a value that its type cannot hold, such as one from a cursor that was tampered with.
    const isBadValue = sqlState(error)?.startsWith('22');
    const cause = isBadValue ? new Refusal('invalid', 'A value in the request does not fit its column.') : error;
    return stoppedResult(error, actor) ?? unmet(db, actor, request, cause);
  }
}

export interface DryRun {
  needsApproval: boolean;
  /** The action's own data. */
  data: unknown;
  edits: RowEdit[];
}

/** Runs a write and rolls it back. The result's text is the proposal, and its data a `DryRun`. */
export async function dryRun(tx: Tx, app: AppContext, actor: Actor, request: Request): Promise<Result> {
  const run = async (): Promise<Result> => {
    const { action, input } = admit(app, actor, request);
    const ctx = contextFor(tx, app, actor, request);
    const outcome = await runChecked(ctx, action, input);
    const needsApproval = reasonToWait(ctx, action, request, outcome) !== undefined;
    const data: DryRun = {
      needsApproval,
      data: outcome.data,
      edits: ctx.edits.filter((edit) => isOpenTo(ctx, edit)),
    };
    const text = [outcome.card?.proposal ?? '', ...(outcome.card?.lines ?? [])].join('\n');
    return { status: 'done', data, text, wrote: false, records: [], foreignText: true };
  };
  return inSavepoint(tx, run, () => false).catch((error) => unmet(tx, actor, request, error));
}

/** A write may carry along records that are not the actor's to read, as an invoice does the hours that it bills. */
function isOpenTo({ catalog, actor }: ActionContext, edit: Edit): edit is RowEdit {
  const table = catalog.get(edit.table);
  if (!table || edit.recordId === null) return false;
  return [edit.before, edit.after].every((row) => !row || mayRead(actor, table, row));
}

/** The result for a statement that was stopped for running too long, which ends its transaction as a fault does. */
export function stoppedResult(error: unknown, actor: Actor): Refused | undefined {
  return sqlState(error) === '57014'
    ? refused(Refusal.plain('limit', say(actor.locale, TEXTS.refusals.tooSlow)))
    : undefined;
}

/** Runs the action, and notes which amounts of its input nobody sent. */
async function runChecked(ctx: ActionContext, action: Action, input: unknown): ReturnType<Action['run']> {
  try {
    const outcome = await action.run(ctx, input);
    ctx.unsent.push(...unsentAmong(ctx, action.amounts?.(ctx, input) ?? []));
    return outcome;
  } catch (error) {
    throw guardRefusal(error, ctx.catalog.values(), ctx.actor.locale) ?? error;
  }
}
