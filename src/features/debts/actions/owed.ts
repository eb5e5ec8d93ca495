// "Who owes me?" Code answers it, with no model.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { parsePeriod } from '../../../core/query/period.js';
import { type BooksContext, today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type PartyBalance, partyBalances, seesAllDebts } from '../balances.js';
import { formatSums } from '../card.js';
import { findCustomer } from '../customers.js';
import { openDebts } from '../open.js';
import { TEXTS } from '../texts.js';

export const MAX_LISTED = 30;
const MAX_INVOICES_EACH = 5;

export const periodInput = z.object({
  period: z.string().nullish().describe('For its last day, such as 2026-Q3. Null for now'),
});

export const balanceRow = z.object({
  name: z.string(),
  currency: z.string(),
  balance: z.string().describe('A debt is positive, and credit negative'),
});
type BalanceRow = z.infer<typeof balanceRow>;

export const reportOwed = defineAction({
  name: 'report_owed',
  description: 'Who owes the business how much, from invoices and sales on credit, less deposits.',
  input: periodInput.extend({ customer: textInput.nullish() }),
  roles: ROLES,
  risk: 'read',
  reads: () => ['invoice', 'credit_sale', 'revenue'],
  async run(ctx, { period, customer }) {
    const day = lastDayOf(ctx, period);
    const party = customer ? await findCustomer(ctx, customer) : undefined;
    const balances = await partyBalances(ctx, { side: 'revenue', party, day });
    const details = day ? undefined : await detailsOf(ctx, balances.slice(0, MAX_LISTED));
    const heading = headingOf(ctx, TEXTS.reports.owed, {
      day,
      isOwn: !seesAllDebts(ctx, 'revenue'),
      subject: customer,
    });
    return {
      data: balances.map((row) => ({ name: nameForData(ctx, row), currency: row.currency, balance: row.balance })),
      answer: { text: describeBalances(ctx, heading, balances, details), isFinal: true },
      // Any colleague may have written a customer's name.
      foreignText: balances.length > 0,
    };
  },
});

export function lastDayOf({ at, actor }: BooksContext, period?: string | null): string | undefined {
  return period ? parsePeriod(period, at, actor.timezone).last : undefined;
}

/** A model reads no private column. */
export function nameForData(
  ctx: ActionContext,
  { side, party, name }: Pick<PartyBalance, 'side' | 'party' | 'name'>,
): string {
  if (!ctx.forModel || side !== 'revenue') return name;
  return ctx.catalog.get('customer')?.columns.some((each) => each.key === 'name' && each.private) ? `#${party}` : name;
}

export function headingOf(
  { actor: { locale } }: BooksContext,
  title: Translations,
  { day, isOwn, subject }: { day?: string; isOwn: boolean; subject?: string | null },
): string {
  const parts = [say(locale, title), day && formatDate(day, locale), isOwn && say(locale, TEXTS.reports.own), subject];
  return `*${oneLine(parts.filter(Boolean).join(' · '), 200)}*`;
}

/** Debts with their total, and then credit, which lessens nobody else's debt. */
export function describeBalances<Row extends BalanceRow>(
  { actor: { locale } }: BooksContext,
  heading: string,
  rows: Row[],
  detailOf: (row: Row) => string = () => '',
): string {
  function list(some: Row[]): string[] {
    const lines = some.slice(0, MAX_LISTED).map((row) => {
      const amount = formatMoney(new Exact(row.balance).abs().toFixed(), row.currency, locale);
      return `• ${oneLine(row.name)}: ${amount}${detailOf(row)}`;
    });
    const count = some.length - lines.length;
    return count > 0 ? [...lines, say(locale, CORE_TEXTS.cards.more, { count })] : lines;
  }
  const [debts, credit] = [
    rows.filter((row) => Number(row.balance) > 0),
    rows.filter((row) => Number(row.balance) < 0),
  ];
  return [
    heading,
    ...list(debts),
    debts.length > 0
      ? `*${say(locale, TEXTS.reports.total)}: ${formatSums(debts, locale)}*`
      : say(locale, TEXTS.reports.nothing),
    ...(credit.length > 0 ? ['', `*${say(locale, TEXTS.reports.credit)}*`, ...list(credit)] : []),
  ].join('\n');
}

/** Since when each customer owes, and their unpaid invoices. */
async function detailsOf(ctx: BooksContext, shown: PartyBalance[]): Promise<(row: PartyBalance) => string> {
  const { locale } = ctx.actor;
  const invoices = await openDebts(ctx, {
    side: 'revenue',
    kind: 'invoice',
    customers: shown.map(({ party }) => party),
  });
  return ({ party, currency, since, balance }) => {
    if (!since || Number(balance) < 0) return '';
    const theirs = invoices.filter((each) => each.party === party && each.currency === currency);
    const lines = theirs.slice(0, MAX_INVOICES_EACH).map(({ number, outstanding, dueDate }) => {
      const text = dueDate && dueDate < today(ctx) ? TEXTS.reports.late : TEXTS.reports.due;
      const due = dueDate && say(locale, text, { date: formatDate(dueDate, locale) });
      return [number, formatMoney(outstanding, currency, locale), due].filter(Boolean).join(' · ');
    });
    if (theirs.length > lines.length)
      lines.push(say(locale, CORE_TEXTS.cards.more, { count: theirs.length - lines.length }));
    return [` · ${say(locale, TEXTS.reports.since, { date: formatDate(since, locale) })}`, ...lines].join('\n    ');
  };
}
