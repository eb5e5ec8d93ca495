// "What must I pay this week?", and the reminder that asks it by itself.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { type AppContext, defineAction } from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { findActor, PEOPLE } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { sql } from '../../core/db/sql.js';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { queueSystemMessage } from '../../core/messaging/system-message.js';
import { parsePeriod } from '../../core/query/period.js';
import { type BooksContext, today } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row } from '../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { formatSums } from '../debts/index.js';
import { openBills } from './settle.js';
import { hasNewAccount } from './suppliers.js';
import { BILL, billName, billTable } from './table.js';
import { TEXTS } from './texts.js';

const MAX_LISTED = 20;
const USUAL_DAYS = 7;
/** Fewer than the inbox keeps a message for, since that is what keeps a reminder from going out again. */
const REMINDER_DAYS = 3;
const REMINDER_HOUR = 8;

export const listDueBills = defineAction({
  name: 'list_due_bills',
  description: "The suppliers' bills that must be paid by the end of a period, with overdue ones.",
  input: z.object({ period: z.string().nullish().describe('Such as this_week or 2026-11. Null for the next 7 days') }),
  roles: ROLES,
  risk: 'read',
  reads: () => ['supplier_bill', 'expense'],
  isForChat: true,
  keyNeeds: { table: BILL },
  async run(ctx, { period }) {
    const { locale, timezone } = ctx.actor;
    const last = (period && parsePeriod(period, ctx.at, timezone).last) || daysAhead(ctx, USUAL_DAYS);
    const open = await openBills(ctx);
    // A bill that names no day is due at once.
    const dueOn = (bill: Row): string => String(discountDay(ctx, bill) ?? bill.due_date ?? bill.date);
    const unpaid = open.filter((bill) => Number(bill.outstanding_amount) > 0);
    const due = unpaid.filter((bill) => dueOn(bill) <= last).sort((a, b) => dueOn(a).localeCompare(dueOn(b)));
    const later = unpaid.filter((bill) => dueOn(bill) > last);
    const credit = open.filter((bill) => Number(bill.outstanding_amount) < 0);

    const day = formatDate(last, locale);
    const lines = [say(locale, due.length > 0 ? TEXTS.due.title : TEXTS.due.none, { day, amount: totals(ctx, due) })];
    for (const bill of due.slice(0, MAX_LISTED)) lines.push(await describeDue(ctx, bill));
    if (due.length > MAX_LISTED) lines.push(say(locale, CORE_TEXTS.cards.more, { count: due.length - MAX_LISTED }));
    if (later.length > 0) lines.push(say(locale, TEXTS.due.later, { amount: totals(ctx, later) }));
    if (credit.length > 0) lines.push(say(locale, TEXTS.due.credit, { amount: totals(ctx, credit) }));
    return {
      data: due.map(({ id, vendor, number, due_date, outstanding_amount, currency }) => ({
        id,
        vendor,
        number,
        due_date,
        outstanding_amount,
        currency,
      })),
      answer: { text: lines.join('\n'), isFinal: true },
      foreignText: due.length > 0,
    };
  },
});

/** How many `list_due_bills` would name for the usual days. */
export async function countDueBills(ctx: BooksContext): Promise<number> {
  const [{ count }] = await ctx.tx.$queryRaw<[{ count: number }]>`
    SELECT count(*)::int FROM ${tableName(billTable(ctx.catalog))} t
    WHERE t.outstanding_amount <> 0 AND t.outstanding_amount > 0 AND ${daysAhead(ctx, USUAL_DAYS)}::date >=
      CASE WHEN t.discount_amount > 0 AND t.discount_until >= ${today(ctx)}::date THEN t.discount_until ELSE coalesce(t.due_date, t.date) END`;
  return count;
}

/** Tells each admin of the bills that are about to fall due, from the morning on. Each message has a key of its own. */
export async function remindOfBills(tx: Tx, { business, catalog }: AppContext, at: Date): Promise<void> {
  for (const { id } of await tx.user.findMany({ where: { ...PEOPLE, role: 'admin', active: true } })) {
    const actor = await findActor(tx, business, id);
    if (!actor || DateTime.fromJSDate(at, { zone: actor.timezone }).hour < REMINDER_HOUR) continue;
    const ctx = { tx, actor, business, catalog, at };
    const isSoon = sql`t.outstanding_amount > 0
      AND coalesce(t.due_date, t.discount_until) BETWEEN ${today(ctx)}::date AND ${daysAhead(ctx, REMINDER_DAYS)}::date`;
    for (const bill of await openBills(ctx, isSoon)) {
      const heading = `⏰ *${say(actor.locale, TEXTS.due.reminder)}*\n${await describeDue(ctx, bill)}`;
      const key = `bill:${bill.id}:${bill.due_date ?? bill.discount_until}:${id}`;
      await queueSystemMessage(tx, id, key, { heading, at: at.getTime() });
    }
  }
}

async function describeDue(ctx: BooksContext, bill: Row): Promise<string> {
  const { locale } = ctx.actor;
  const money = (amount: unknown): string => formatMoney(String(amount), String(bill.currency), locale);
  const [due, until] = [bill.due_date?.toString(), discountDay(ctx, bill)];
  const less = Exact.sub(String(bill.outstanding_amount), String(bill.discount_amount ?? 0));
  const parts = [
    `• ${oneLine(String(bill.vendor), 40)}`,
    billName(bill),
    `*${money(bill.outstanding_amount)}*`,
    due && say(locale, due < today(ctx) ? TEXTS.due.overdue : TEXTS.due.on, { day: formatDate(due, locale) }),
    until && say(locale, TEXTS.due.discounted, { amount: money(less.toFixed()), day: formatDate(until, locale) }),
    (await hasNewAccount(ctx, bill)) && say(locale, TEXTS.due.newAccount),
  ];
  return parts.filter(Boolean).join(' · ');
}

/** The last day of a discount that can still be taken. */
export function discountDay(
  ctx: BooksContext,
  { discount_amount: amount, discount_until: until, outstanding_amount: left }: Row,
): string | undefined {
  const isOffered = Number(amount) > 0 && Number(amount) < Number(left);
  return isOffered && until && String(until) >= today(ctx) ? String(until) : undefined;
}

function totals({ actor }: BooksContext, bills: Row[]): string {
  const left = bills.map((bill) => ({ currency: String(bill.currency), balance: String(bill.outstanding_amount) }));
  return formatSums(left, actor.locale);
}

function daysAhead(ctx: BooksContext, days: number): string {
  return DateTime.fromISO(today(ctx)).plus({ days }).toISODate() as string;
}
