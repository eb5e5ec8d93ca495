// Triggers watches. An instruction is queued in its owner's chat as a system message, with their rights and budget.
// Noting an event and queueing its message commit together, which makes each event run once.

import { randomUUID } from 'node:crypto';
import type { Books } from '../../../app/books.js';
import type { AppContext } from '../../../core/actions/action.js';
import type { Actor } from '../../../core/auth/actor.js';
import { findActor } from '../../../core/auth/users.js';
import { readBusiness } from '../../../core/business.js';
import type { Tx } from '../../../core/db/database.js';
import type { Watch } from '../../../core/db/generated/client.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { drain } from '../../../core/jobs/claim.js';
import type { Wait } from '../../../core/jobs/waits.js';
import { queueSystemMessage } from '../../../core/messaging/system-message.js';
import { storable } from '../../../core/model/text.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import { isWatchPaused } from '../dependents.js';
import { shape } from '../gateway/shape.js';
import { listIn, readAll, valueAt } from '../polling.js';
import { digestOf } from '../syncs/recipe.js';
import { TEXTS } from '../texts.js';
import { type Delivery, type Trigger, verify } from './trigger.js';

type Check = Extract<Trigger, { type: 'check' }>;
type Due = Watch & { trigger: Check };

export const CHECK_WAIT: Wait = { table: 'watches', maxMs: sql`(trigger->>'everyMinutes')::float * 60000` };

/** A name that no watch has is `unsigned` too, so that names cannot be tried out. */
export async function takeEvent(
  { prisma, secrets }: Books,
  name: string,
  delivery: Delivery,
  payload: unknown,
): Promise<'taken' | 'unsigned' | 'ownerless'> {
  const watch = await prisma.watch.findUnique({ where: { name: storable(name) } });
  const trigger = watch?.trigger as Trigger | undefined;
  const digest = trigger?.type === 'webhook' && (await verify(delivery, secrets.open(trigger.secret), trigger.header));
  if (!watch || !digest) return 'unsigned';
  const owner = await findActor(prisma, await readBusiness(prisma), watch.userId);
  if (!owner) return 'ownerless';
  await prisma.$transaction(async (tx) => {
    if ((await noteNew(tx, watch.id, [digest])).size > 0) await start(tx, watch, owner, payload);
  });
  return 'taken';
}

export function runDueChecks(books: Books, stopping: AbortSignal): Promise<void> {
  const due = { table: 'watches', holdMs: CHECK_WAIT.maxMs };
  return drain<Due>(books.prisma, due, stopping, async (watch) => {
    const app = await books.appContext();
    const owner = await findActor(books.prisma, app.business, watch.userId);
    if (!owner || isWatchPaused(app, watch.trigger)) return;
    const { name, trigger } = watch;
    const note = (trouble: string, text: string): Promise<void> =>
      books.prisma.$transaction((tx) => noteTrouble(tx, app, watch, owner, trouble, text));
    // The owner is told of this pause, since the card that changes a user's role names no watch.
    if (isWatchPaused(app, trigger, owner.role)) {
      const text = say(owner.locale, TEXTS.syncs.checkPaused, { name, connector: trigger.connector });
      return note(`The role ${owner.role} may not use ${trigger.connector}.`, text);
    }
    await check(books, app, watch, owner, stopping).catch((error) => {
      if (!(error instanceof Refusal) || stopping.aborted) throw error;
      const trouble = storable(oneLine(error.message));
      // The cause is in the terms of the watch's settings, which only an admin knows.
      return note(
        trouble,
        `⚠️ ${say(owner.locale, TEXTS.syncs.checkFailed, { name })}${owner.role === 'admin' ? `\n${trouble}` : ''}`,
      );
    });
  });
}

/** The first check only takes note of what is there. */
async function check({ prisma }: Books, app: AppContext, watch: Due, owner: Actor, signal: AbortSignal): Promise<void> {
  const { id, trigger } = watch;
  const answer = await readAll(app, trigger, { role: owner.role, signal });
  // A field that failed would look like a field that changed.
  if (answer.errors) throw new Refusal('conflict', answer.errors.join(' '));
  const list =
    trigger.key || trigger.items || answer.items || Array.isArray(answer.data)
      ? listIn(answer, trigger.items)
      : undefined;
  const entries = new Map((list ?? [answer.data]).map((entry) => [digestOf(identityOf(entry, trigger)), entry]));
  await prisma.$transaction(async (tx) => {
    const { count } = await tx.watch.updateMany({ where: { id }, data: { checkedAt: new Date(), trouble: null } });
    if (count === 0) return;
    const fresh = await noteNew(tx, id, [...entries.keys()]);
    // Items without a key are compared with the last whole answer only, since a return to an earlier state is news too.
    if (!list || !(trigger.key || answer.cut))
      await tx.watchEvent.deleteMany({ where: { watchId: id, digest: { notIn: [...entries.keys()] } } });
    if (fresh.size === 0 || !watch.checkedAt) return;
    const news = [...entries].flatMap(([digest, entry]) => (fresh.has(digest) ? [entry] : []));
    await start(tx, watch, owner, list ? news : answer.data, answer.cut);
  });
}

function identityOf(entry: unknown, { key }: Check): unknown {
  const identity = key ? valueAt(entry, key) : entry;
  if (key && identity === undefined) throw new Refusal('invalid', `An item has nothing at "${key}".`);
  return identity;
}

async function noteNew(tx: Tx, watchId: number, digests: string[]): Promise<Set<string>> {
  const noted = await tx.$queryRaw<{ digest: string }[]>`
    INSERT INTO watch_events SELECT ${watchId}, unnest(${digests}::text[]) ON CONFLICT DO NOTHING RETURNING digest`;
  return new Set(noted.map(({ digest }) => digest));
}

function start(
  tx: Tx,
  { name, userId, instruction }: Pick<Watch, 'name' | 'userId' | 'instruction'>,
  { locale }: Actor,
  payload: unknown,
  cut?: string,
): Promise<void> {
  const shaped = shape(payload, { dropsNulls: true });
  const shared = JSON.stringify(storable({ ...shaped, cut: shaped.cut ?? cut }));
  return queueSystemMessage(tx, userId, `watch:${randomUUID()}`, {
    // What was left out does not come again, so the owner must hear of it whatever the model says.
    heading: `🔔 *${name}*${shaped.cut || cut ? `\n_${say(locale, TEXTS.results.cut)}_` : ''}`,
    text: instruction,
    shared,
    at: Date.now(),
  });
}

/** The owner hears of it once, and not at every check. */
async function noteTrouble(
  tx: Tx,
  { notify }: AppContext,
  watch: Due,
  to: Actor,
  trouble: string,
  text: string,
): Promise<void> {
  await tx.watch.updateMany({ where: { id: watch.id }, data: { trouble } });
  if (watch.trouble === null) await notify(tx, { to, reply: { text } });
}
