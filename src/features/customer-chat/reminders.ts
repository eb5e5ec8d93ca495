// A reminder of payment: one for each customer, about all that is overdue.
import { DateTime } from 'luxon';
import type { Tx } from '../../core/db/database.js';
import { formatDate } from '../../core/i18n/format.js';
import { localDay } from '../../core/i18n/region.js';
import { say } from '../../core/i18n/translate.js';
import type { BooksContext } from '../../core/tables/context.js';
import type { OpenDebt } from '../debts/index.js';
import { keptPdf } from '../invoices/index.js';
import { type Letter, titleOf } from './letters.js';
import { amountsDue, howToPay, keyOf, totalOf, unpaidDebts } from './payment.js';
import { greetingFor, type Recipient } from './recipient.js';
import { TEXTS } from './texts.js';

/** By the business's clock. */
export const DAYTIME = { from: 9, until: 18 };
/** For one debt, on a tap and on the schedule together. */
export const MAX_REMINDERS = 5;
const MAX_NAMED = 5;

export interface Overdue extends OpenDebt {
  dueDate: string;
  /** How many reminders have named it. */
  reminded: number;
  /** The customer has replied or reported a payment, so the schedule leaves it alone. */
  isPaused: boolean;
}

/** When daytime next begins, or undefined while it lasts. */
export function nextMorning({ at, business }: BooksContext): Date | undefined {
  const now = DateTime.fromJSDate(at, { zone: business.timezone });
  if (now.hour >= DAYTIME.from && now.hour < DAYTIME.until) return undefined;
  const day = now.hour < DAYTIME.from ? now : now.plus({ days: 1 });
  return day.set({ hour: DAYTIME.from }).startOf('hour').toJSDate();
}

export async function overdueDebts(ctx: BooksContext, customerId: string): Promise<Overdue[]> {
  const { tx, at, business } = ctx;
  const today = localDay(at, business.timezone);
  const debts = (await unpaidDebts(ctx, customerId)).filter(({ dueDate }) => dueDate !== null && dueDate < today);
  const paused = await tx.reminderPause.findMany({ where: { debt: { in: debts.map(keyOf) } } });
  const earlier = await tx.customerMessage.findMany({
    where: { customerId: BigInt(customerId) },
    select: { reminded: true },
  });
  return debts.map((debt) => ({
    ...debt,
    dueDate: String(debt.dueDate),
    reminded: earlier.filter(({ reminded }) => reminded.includes(keyOf(debt))).length,
    isPaused: paused.some((pause) => pause.debt === keyOf(debt)),
  }));
}

/** Ends the scheduled reminders of these debts. Resolves to whether any of them was still on the schedule. */
export async function pauseReminders(tx: Tx, debts: string[]): Promise<boolean> {
  const { count } = await tx.reminderPause.createMany({ data: debts.map((debt) => ({ debt })), skipDuplicates: true });
  return count > 0 && isScheduleOn(tx);
}

export async function isScheduleOn(tx: Tx): Promise<boolean> {
  return (await tx.reminderSchedule.count()) > 0;
}

/** Undefined with no debts, and until the business has given its name. */
export async function reminderOf(ctx: BooksContext, to: Recipient, debts: Overdue[]): Promise<Letter | undefined> {
  const { locale } = to;
  const [first, second] = debts;
  const greeting = await greetingFor(ctx, to);
  if (!first || !greeting) return undefined;
  const document = !second && first.kind === 'invoice' ? await keptPdf(ctx.tx, first.id) : undefined;
  const names = debts
    .slice(0, MAX_NAMED)
    .map(({ number, date }) =>
      number
        ? titleOf({ kind: 'invoice', blanks: { number } }, locale)
        : say(locale, TEXTS.reminders.purchase, { date: formatDate(date, locale) }),
    );
  if (debts.length > MAX_NAMED) names.push(say(locale, TEXTS.reminders.more, { count: debts.length - MAX_NAMED }));
  const amounts = amountsDue(debts);
  // By the latest of the days, all of it was due.
  const dueDate =
    debts
      .map((debt) => debt.dueDate)
      .sort()
      .at(-1) ?? first.dueDate;
  return {
    kind: 'reminder',
    form: document ? 'reminder' : 'bareReminder',
    locale,
    blanks: {
      ...greeting,
      what: new Intl.ListFormat(locale).format(names),
      amount: totalOf(amounts, locale),
      date: formatDate(dueDate, locale),
    },
    document,
    debts: debts.map(keyOf),
    payment: await howToPay(ctx, amounts, locale),
  };
}
