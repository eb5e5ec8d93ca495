// The step log stores each finished step of a turn. A resumed turn replays them, and neither pays nor writes again.

import { hash, randomUUID } from 'node:crypto';
import type { AsyncServices, Result } from '../../actions/action.js';
import { completeAction, stoppedResult } from '../../actions/runner.js';
import type { Background, Turn } from '../../agent/assistant.js';
import { budgetDay, chargeSql, type Spent, spentSql } from '../../auth/budget.js';
import type { Tx } from '../../db/database.js';
import { listOf } from '../../db/prepared.js';
import { type Sql, sql } from '../../db/sql.js';
import type { Usage } from '../../model/types.js';
import { beginSql, type Chat, type ChatContext, type Item } from '../inbox/chat-state.js';
import { fenced, holdLease } from '../lease.js';
import type { WorkerServices } from '../services.js';
import { isNew } from './plan.js';
import { redact } from './redaction.js';

const REMEMBERED_TURNS = 8;

export class BudgetSpent extends Error {
  constructor(readonly until: Date) {
    super("Today's model budget is used up. Raise DAILY_BUDGET or USER_DAILY_BUDGET to go on before midnight.");
  }
}

export interface StepLog extends Turn {
  id: string;
  /** Identifies what the user may see. When it changes, earlier steps and memories are no longer used. */
  rights: string;
  startedAt: Date;
  background: Background;
  /** Aborts slow work once the lease is lost, or the turn is to give way. */
  signal: AbortSignal;
  transact: AsyncServices['transact'];
  /** A step that costs money. Its scope is the turn's id, or a message's id to keep it across all of its turns. */
  payFor<T extends { usage: Usage }>(scope: string, key: string, work: () => Promise<T>): Promise<T>;
}

interface Opening extends Background {
  steps: { scope: string; key: string; result: unknown }[];
  spent: Spent;
}

/** Begins a turn on these messages, or takes up the one that they were in. */
export async function openStepLog(
  services: WorkerServices,
  chatContext: ChatContext,
  chat: Chat,
  items: Item[],
  signal: AbortSignal,
): Promise<StepLog> {
  const { db, limits, model } = services;
  const { lease, actor } = chatContext;
  const { business } = chat;
  const id = items[0]?.turnId ?? randomUUID();
  const rights = `${actor.role}.${business.rightsVersion}`;
  const startedAt = new Date();
  const today = budgetDay(business.timezone);
  const app = await services.appContextOf(business);

  const paceMs = (items.filter(isNew).length * 60_000) / limits.messagesPerMinute;
  const scopes = [id, ...items.map(({ message }) => message.id)];
  // The business's facts may be about anything, so an API key that is limited to some tables gets none.
  const knowsBusiness = !actor.limits?.tables;
  // OFFSET forces an index lookup for each scope. A scan, planned while the table was small, would stay cached.
  const opening = await fenced<Opening>(
    db,
    lease,
    beginSql(lease, items, id, paceMs),
    sql`json_build_object(
    'steps', ARRAY(
      SELECT to_json(step) FROM unnest(${listOf('text', scopes)}) wanted,
        LATERAL (SELECT * FROM steps WHERE scope = wanted OFFSET 0) step),
    'memories', ARRAY(
      SELECT memory FROM (
        SELECT * FROM turns WHERE user_id = ${lease.userId} AND started_at > now() - interval '3 days'
        ORDER BY started_at DESC LIMIT ${REMEMBERED_TURNS}
      ) recent WHERE rights = ${rights} AND memory IS NOT NULL ORDER BY started_at),
    'facts', ARRAY(SELECT text FROM facts WHERE user_id IS NULL AND ${knowsBusiness} OR user_id = ${lease.userId} ORDER BY id),
    'spent', ${spentSql(today.day, lease.userId)})`,
  );
  const finished = new Map(opening.steps.map(({ scope, key, result }) => [`${scope} ${key}`, result]));
  let { spent } = opening;

  async function step<T>(scope: string, key: string, run: () => Promise<T>): Promise<T> {
    if (!finished.has(`${scope} ${key}`)) finished.set(`${scope} ${key}`, await run());
    return finished.get(`${scope} ${key}`) as T;
  }

  const saveSql = (scope: string, key: string, result: unknown): Sql => sql`step AS (
    INSERT INTO steps (scope, key, result) VALUES (${scope}, ${key}, ${JSON.stringify(result)}::json) RETURNING key)`;

  const payFor: StepLog['payFor'] = (scope, key, work) =>
    step(scope, key, async () => {
      const isSpent =
        spent.byUser >= (chat.user?.dailyBudget ?? limits.userBudget) || spent.byBusiness >= limits.businessBudget;
      if (isSpent) throw new BudgetSpent(today.endsAt);
      const result = await work();
      const parts = [saveSql(scope, key, result), chargeSql(today.day, lease.userId, result.usage)];
      // A statement does not see its own writes, so this call's cost is added here.
      const before = await fenced<Spent>(db, lease, parts, spentSql(today.day, lease.userId));
      const cost = result.usage.cost ?? 0;
      spent = { byUser: before.byUser + cost, byBusiness: before.byBusiness + cost };
      return result;
    });

  const ask: StepLog['ask'] = async (name, request) => {
    const key = `${rights} ${name}`;
    const isOverTime = Date.now() - startedAt.getTime() > limits.turnMs;
    if (!model || (isOverTime && !finished.has(`${id} ${key}`))) return undefined;
    const askerId = hash('sha256', `${business.installationId} ${lease.userId}`);
    return payFor(id, key, () => model.reply({ ...request, askerId, signal }));
  };

  async function save(tx: Tx, key: string, result: Result): Promise<Result> {
    await fenced(tx, lease, [saveSql(id, key, result)]);
    return result;
  }

  const transact: AsyncServices['transact'] = (work) =>
    db.$transaction(async (tx) => {
      const result = await work(tx);
      await holdLease(tx, lease);
      return result;
    });

  const perform: StepLog['act'] = async (name, work) => {
    const key = `${rights} ${name}`;
    const begun = await step(id, key, () =>
      db
        .$transaction(async (tx) => save(tx, key, await work(tx)))
        .catch((error) => {
          const stopped = stoppedResult(error, actor);
          if (!stopped) throw error;
          return save(db, key, stopped);
        }),
    );
    if (begun.status !== 'done' || !begun.pending) return begun;
    const embed = model?.embed;
    const asyncServices: AsyncServices = {
      app,
      db,
      transact,
      ask: (part, request) => ask(`${name} ${part}`, request),
      embed: embed && ((part, texts) => payFor(id, `${key} ${part}`, () => embed(texts, signal))),
      signal,
    };
    return step(id, `${key} completed`, async () =>
      save(db, `${key} completed`, await completeAction(asyncServices, begun)),
    );
  };

  const act: StepLog['act'] = async (name, work) => redact({ app, actor }, await perform(name, work));

  const background = { memories: opening.memories, facts: opening.facts };
  return { id, rights, startedAt, app, actor, background, signal, payFor, ask, act, transact };
}

/** What these messages have written in any try so far. */
export async function earlierWrites({ db }: WorkerServices, items: Item[]): Promise<Result[]> {
  const where = { requestId: { in: items.map(({ message }) => message.id) } };
  const runs = await db.actionRun.findMany({ where, orderBy: { createdAt: 'asc' } });
  return runs.map((run) => run.result as unknown as Result).filter((result) => !('pending' in result));
}
