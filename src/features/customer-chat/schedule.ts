// Reminders without a tap, on the terms that an admin approved once.
import { randomUUID } from 'node:crypto';
import { DateTime } from 'luxon';
import type { Tx } from '../../core/db/database.js';
import type { ReminderSchedule } from '../../core/db/generated/client.js';
import { claim } from '../../core/jobs/claim.js';
import { openGuestChat } from '../../core/messaging/guests/guest.js';
import type { BooksContext } from '../../core/tables/context.js';
import { openDebts } from '../debts/index.js';
import type { Letter } from './letters.js';
import { type Obstacle, obstacleTo, type Recipient, readRecipient } from './recipient.js';
import { nextMorning, overdueDebts, reminderOf } from './reminders.js';
import { PENDING, post } from './sent.js';

export type Terms = Pick<ReminderSchedule, 'afterDays' | 'everyDays' | 'maximum'>;

export interface Planned {
  to: Recipient;
  letter: Letter;
  obstacle?: Obstacle | 'noPhone';
}

/** The customers with a debt that is late enough, and who have had no reminder in the last `everyDays`. */
export async function customersToRemind(ctx: BooksContext, terms: Terms): Promise<string[]> {
  const late = (await openDebts(ctx, { side: 'revenue' })).filter(({ dueDate }) => isLate(ctx, terms, dueDate));
  const since = DateTime.fromJSDate(ctx.at, { zone: ctx.business.timezone })
    .minus({ days: terms.everyDays - 1 })
    .startOf('day');
  const recent = await remindedSince(ctx.tx, since.toJSDate());
  return [...new Set(late.map(({ party }) => party))].filter((id) => !recent.has(id));
}

/** The customers whose reminder is on its way, or went since then. */
export async function remindedSince(tx: Tx, since: Date): Promise<Set<string>> {
  const where = { kind: 'reminder', OR: [PENDING, { dueAt: { gte: since }, state: { not: 'cancelled' } }] };
  const rows = await tx.customerMessage.findMany({ where, select: { customerId: true } });
  return new Set(rows.map(({ customerId }) => String(customerId)));
}

export async function planReminder(ctx: BooksContext, terms: Terms, customerId: string): Promise<Planned | undefined> {
  const to = await readRecipient(ctx, customerId);
  const debts = (await overdueDebts(ctx, customerId)).filter(
    ({ dueDate, reminded, isPaused }) => isLate(ctx, terms, dueDate) && reminded < terms.maximum && !isPaused,
  );
  const letter = to && (await reminderOf(ctx, to, debts));
  if (!letter) return undefined;
  // It is the business that starts these, so they need consent and a template whenever the customer last wrote.
  return { to, letter, obstacle: to.phone ? await obstacleTo(ctx, to.phone, letter, false) : 'noPhone' };
}

/** Each customer has a short transaction, in which the lock on the schedule keeps two workers from both reminding them. */
export async function remindOnSchedule(
  transact: <T>(work: (ctx: BooksContext) => Promise<T>) => Promise<T>,
  holdMs: number,
  stopping: AbortSignal,
): Promise<void> {
  const customers = await transact(async (ctx) => {
    const [terms] = nextMorning(ctx) ? [] : await claim<Terms>(ctx.tx, { table: 'reminder_schedule', holdMs });
    return terms ? customersToRemind(ctx, terms) : [];
  });
  for (const id of customers) if (!stopping.aborted) await transact((ctx) => remindOne(ctx, id));
}

async function remindOne(ctx: BooksContext, customerId: string): Promise<void> {
  const { tx } = ctx;
  await tx.$executeRaw`SELECT FROM reminder_schedule FOR UPDATE`;
  const terms = await tx.reminderSchedule.findFirst();
  const planned = terms && (await planReminder(ctx, terms, customerId));
  if (!planned?.to.phone || planned.obstacle) return;
  const guest = await openGuestChat(tx, planned.to.phone);
  if (await isRemindedToday(ctx, customerId)) return;
  const { letter } = planned;
  await post(tx, { token: randomUUID(), guestId: guest.id, customerId, senderId: null, letter, isScheduled: true });
}

/** Ask after `openGuestChat`, whose lock on the number makes the answer hold until the commit. */
export async function isRemindedToday({ tx, at, business }: BooksContext, customerId: string): Promise<boolean> {
  const midnight = DateTime.fromJSDate(at, { zone: business.timezone }).startOf('day');
  return (await remindedSince(tx, midnight.toJSDate())).has(customerId);
}

function isLate({ at, business }: BooksContext, { afterDays }: Terms, dueDate: string | null): boolean {
  const limit = DateTime.fromJSDate(at, { zone: business.timezone }).minus({ days: afterDays });
  return dueDate !== null && dueDate <= String(limit.toISODate());
}
