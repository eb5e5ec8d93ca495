// One worker at a time posts a webhook's events, oldest first, each until it is taken. While the receiver is in
// trouble the rest wait. An event that is itself the trouble is put aside, and the rest go on.

import { isAxiosError } from 'axios';
import type { AppServices } from '../../app/services.js';
import { findActor, operatorOf } from '../../core/auth/users.js';
import type { Webhook } from '../../core/db/generated/client.js';
import { sql } from '../../core/db/sql.js';
import { UserError } from '../../core/errors.js';
import { backoffMs } from '../../core/jobs/backoff.js';
import { type ClaimOptions, drain } from '../../core/jobs/claim.js';
import { capWaits } from '../../core/jobs/waits.js';
import { type Delivery, eventFor } from './event.js';
import { POST_TIMEOUT_MS, post, type Receipt } from './post.js';

const SIDE_BY_SIDE = 20;
/** A claim covers this many events, and this much time, so that a busy webhook keeps no other waiting. */
const TURN = { events: 200, ms: 2000 };
/** In multiples of RETRY_MS: from five seconds to an hour by default. */
const PAUSE_FACTORS = { first: 5, most: 3600 };
const GONE = 410;
/** Answers that are about the event's body. */
const REJECTIONS = [400, 409, 413, 422];
/**
 * A 500 may be the event's fault or the receiver's. The event is put aside after this many in a row, or about ten
 * minutes by default.
 */
const SERVER_ERROR = { status: 500, tries: 8 };

const WITH_EVENTS: ClaimOptions = {
  table: 'webhooks',
  where: sql`due_at <= now()
    AND EXISTS (SELECT FROM webhook_deliveries WHERE webhook_id = webhooks.id AND coalesce(retry_at <= now(), true))`,
  set: sql`fence = fence + 1`,
  holdMs: TURN.ms + 3 * POST_TIMEOUT_MS,
  limit: SIDE_BY_SIDE,
};

class Declined extends UserError {
  constructor(readonly receipt: Receipt) {
    super(`It answered ${receipt.status}`);
  }
}

export async function deliverWebhooks(services: AppServices, stopping: AbortSignal): Promise<void> {
  const pauseMs = services.settings.RETRY_MS * PAUSE_FACTORS.most;
  await capWaits(services.books.prisma, [
    { table: 'webhooks', maxMs: sql`greatest(${WITH_EVENTS.holdMs}::float, sign(failures) * ${pauseMs}::float)` },
    { table: 'webhook_deliveries', column: 'retry_at', maxMs: pauseMs },
  ]);
  return drain<Webhook>(services.books.prisma, WITH_EVENTS, stopping, (claim) => serve(services, claim, stopping));
}

async function serve(services: AppServices, claim: Webhook, stopping: AbortSignal): Promise<void> {
  const { books, log, settings } = services;
  const { id, fence } = claim;
  // The last error stays for as long as an event is put aside.
  const release = async (pauseMs: number, failures: number, lastError: string | null): Promise<void> => {
    await books.prisma.$executeRaw`
      UPDATE webhooks SET due_at = now() + ${pauseMs}::float * interval '1 ms', failures = ${failures},
        last_error = coalesce(${lastError}, CASE
          WHEN EXISTS (SELECT FROM webhook_deliveries WHERE webhook_id = ${id} AND retry_at IS NOT NULL) THEN last_error END)
      WHERE id = ${id} AND fence = ${fence}`;
  };
  try {
    await postWaiting(services, claim, stopping);
    await release(0, 0, null);
  } catch (error) {
    if (stopping.aborted) return release(0, claim.failures, null);
    const receipt = error instanceof Declined ? error.receipt : undefined;
    if (receipt?.status === GONE) return remove(services, claim, 'it answered 410');
    const ownMs = backoffMs(claim.failures + 1, settings.RETRY_MS * PAUSE_FACTORS.first);
    const wantedMs = Math.max(ownMs, receipt?.retryAfterMs ?? 0);
    const reason = reasonFor(error);
    log.warn({ webhook: id, reason, err: error }, 'A webhook did not take an event, which will be tried again.');
    await release(Math.min(wantedMs, settings.RETRY_MS * PAUSE_FACTORS.most), claim.failures + 1, reason);
  }
}

async function postWaiting(services: AppServices, claim: Webhook, stopping: AbortSignal): Promise<void> {
  const { prisma, appContext, secrets } = services.books;
  const endsAt = Date.now() + TURN.ms;
  const { business, catalog } = await appContext();
  const actor = claim.ownerId === null ? operatorOf(business) : await findActor(prisma, business, claim.ownerId);
  if (!actor) return remove(services, claim, 'its key has been revoked or has expired');
  const receiver = { url: claim.url, secret: secrets.open(claim.secret), mayBePrivate: actor.kind === 'operator' };

  const deliveries = await prisma.$queryRaw<(Delivery & { isAside: boolean })[]>`
    SELECT d.id, d.reference::text, d.change_id AS "changeId", d.effect, d.table_key AS "tableKey",
      d.record_id AS "recordId", d.created_at AS "createdAt", d.retry_at IS NOT NULL AS "isAside", e.before, e.after
    FROM webhook_deliveries d LEFT JOIN edits e ON e.id = d.edit_id
    WHERE d.webhook_id = ${claim.id} AND coalesce(d.retry_at <= now(), true) ORDER BY d.id LIMIT ${TURN.events}`;
  for (const delivery of deliveries) {
    const event = await eventFor({ tx: prisma, actor, business, catalog, at: new Date() }, delivery);
    const receipt = event && (await post(receiver, `msg_${delivery.reference}`, event, stopping));
    const declined = receipt && (receipt.status < 200 || receipt.status > 299) ? new Declined(receipt) : undefined;
    if (declined && !isAboutEvent(declined.receipt, claim, delivery.isAside)) throw declined;
    claim.failures = 0;
    const wasStillMine = await (declined
      ? putAside(services, claim, delivery, declined)
      : strike(services, claim, delivery));
    if (!wasStillMine || Date.now() > endsAt) return;
  }
}

function isAboutEvent({ status }: Receipt, { failures }: Webhook, isAside: boolean): boolean {
  return (
    REJECTIONS.includes(status) || (status === SERVER_ERROR.status && (isAside || failures + 1 >= SERVER_ERROR.tries))
  );
}

function strike({ books }: AppServices, { id, fence }: Webhook, delivery: Delivery): Promise<number> {
  return books.prisma.$executeRaw`
    DELETE FROM webhook_deliveries WHERE webhook_id = ${id} AND id = ${delivery.id}
      AND EXISTS (SELECT FROM webhooks WHERE id = ${id} AND fence = ${fence})`;
}

function putAside(
  { books, log, settings }: AppServices,
  claim: Webhook,
  delivery: Delivery,
  { message }: Declined,
): Promise<number> {
  const reason = `${message} to msg_${delivery.reference}`;
  log.warn({ webhook: claim.id, reason }, 'A webhook rejected an event, which is put aside and will be tried again.');
  return books.prisma.$executeRaw`
    WITH mine AS (UPDATE webhooks SET last_error = ${reason} WHERE id = ${claim.id} AND fence = ${claim.fence} RETURNING id)
    UPDATE webhook_deliveries SET retry_at = now() + ${settings.RETRY_MS * PAUSE_FACTORS.most}::float * interval '1 ms'
    WHERE webhook_id IN (TABLE mine) AND id = ${delivery.id}`;
}

async function remove({ books, log }: AppServices, { id }: Webhook, reason: string): Promise<void> {
  await books.prisma.webhook.deleteMany({ where: { id } });
  log.warn({ webhook: id }, `A webhook was removed, because ${reason}.`);
}

/** The webhook's owner reads it, so a fault of Kontor's own is not quoted. */
function reasonFor(error: unknown): string {
  if (isAxiosError(error)) return error.message || String(error.code);
  return error instanceof UserError ? error.message : 'Kontor had a fault of its own';
}
