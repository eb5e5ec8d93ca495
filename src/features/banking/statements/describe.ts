// A statement in words, for an owner on a phone.
import { formatDate, formatDateRange, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { recordName } from '../../../core/tables/card.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { displayValue, oneLine } from '../../../core/tables/display.js';
import { builtInTable } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { categorySettings } from '../../money/index.js';
import type { Account } from '../accounts/account.js';
import { isMoneyIn, type KnownRecord, type Match, type Payment, totalOf } from '../matching/money.js';
import { SIDES, type Side } from '../names.js';
import type { StatementLine } from '../statement.js';
import { TEXTS } from '../texts.js';
import type { Agreement, Cause, Gap } from './agreement.js';
import { isRefund } from './entries.js';
import type { Period } from './incoming.js';
import type { Plan, PlannedEntry } from './plan.js';

const MAX_LARGEST = 3;
const MAX_WORDS = 30;

const CAUSES: Record<Cause['kind'], Translations> = TEXTS.causes;

export function signedMoney(amount: string, currency: string, locale: string): string {
  return `${isMoneyIn({ amount }) ? '+' : ''}${formatMoney(amount, currency, locale)}`;
}

export function describeLine(locale: string, currency: string, line: StatementLine): string {
  const words = oneLine(line.party ?? line.text ?? line.code ?? '', MAX_WORDS);
  return [words, signedMoney(line.amount, currency, locale), formatDate(line.date, locale)].filter(Boolean).join(' · ');
}

/** What the money would be. `date` is its own day, which goes without saying. */
export function nameMatch({ catalog, actor: { locale } }: BooksContext, match: Match, date: string): string {
  const name = (record: KnownRecord): string =>
    [
      recordName(locale, builtInTable(catalog, record.side), record.id),
      oneLine(record.description ?? record.party ?? '', MAX_WORDS),
      record.date !== date && formatDate(record.date, locale),
    ]
      .filter(Boolean)
      .join(', ');
  if (match.kind !== 'same') return say(locale, TEXTS.matches.otherHalf, { record: name(match.record) });
  return [...match.records.map(name), ...match.payments.map((each) => namePayment(locale, each))].join(' + ');
}

export function namePayment(locale: string, { debt, amount, isDiscounted }: Payment): string {
  const blanks = {
    kind: debt.kind,
    number: oneLine(debt.number ?? `#${debt.id}`),
    name: oneLine(debt.name, MAX_WORDS),
  };
  if (debt.outstanding.startsWith('-')) return say(locale, TEXTS.matches.creditBack, blanks);
  if (isDiscounted) return say(locale, TEXTS.matches.discounted, blanks);
  const isPart = new Exact(amount).abs().lt(debt.outstanding);
  return say(locale, isPart ? TEXTS.matches.partPayment : TEXTS.matches.payment, blanks);
}

export function categoryName({ catalog, actor }: BooksContext, side: Side, key?: string | null): string | undefined {
  const column = builtInTable(catalog, side).columns.find((each) => each.key === 'category');
  return column?.options?.some((option) => option.key === key) ? displayValue(column, key ?? null, actor) : undefined;
}

export function describeAccount(locale: string, { account, period }: Plan): string {
  const name = oneLine(account.name, 60);
  const days = formatDateRange(period.firstDay, period.lastDay, locale);
  return `🏦 ${account.id ? name : say(locale, TEXTS.statements.isNewAccount, { name })} · ${days}`;
}

export function describeLargest(ctx: BooksContext, { account, entries }: Plan): string[] {
  const { locale } = ctx.actor;
  const added = entries.filter(({ outcome }) => outcome === 'new');
  const size = ({ line }: PlannedEntry): number => Math.abs(Number(line.amount));
  const largest = added.toSorted((a, b) => size(b) - size(a)).slice(0, MAX_LARGEST);
  const lines = largest.map((entry) => {
    const { line, side, category, otherAccount } = entry;
    const what = [
      isRefund(entry) && say(locale, TEXTS.statements.refund),
      otherAccount ? `⇄ ${oneLine(otherAccount.name, MAX_WORDS)}` : categoryName(ctx, side, category.category),
    ];
    return `• ${[describeLine(locale, account.currency, line), ...what].filter(Boolean).join(' · ')}`;
  });
  return [...(added.length > MAX_LARGEST ? [say(locale, TEXTS.statements.largest)] : []), ...lines];
}

/** Without a word on them, a loan or a withdrawal would read as a sale or a cost. */
export function describeOutsideProfit({ actor: { locale }, catalog }: BooksContext, plan: Plan): string[] {
  const outside = plan.entries.filter(
    ({ outcome, side, category: { category } }) =>
      outcome === 'new' && categorySettings(builtInTable(catalog, side), category)?.outsideProfit,
  );
  const sums = SIDES.flatMap((side) => {
    const lines = outside.flatMap((entry) => (entry.side === side ? entry.line : []));
    return lines.length > 0 ? signedMoney(totalOf(lines), plan.account.currency, locale) : [];
  });
  return sums.length > 0 ? [say(locale, TEXTS.statements.outsideProfit, { amounts: sums.join(' · ') })] : [];
}

/** `period` has no agreement if it has no balance, or ends before the books of the account begin. */
export function describeUnchecked(locale: string, { openingDate }: Account, { closing }: Period): string {
  return closing && openingDate
    ? say(locale, TEXTS.statements.beforeOpening, { day: formatDate(openingDate, locale) })
    : say(locale, TEXTS.statements.noBalance);
}

export function describeGaps(locale: string, { currency }: Account, gaps: Gap[]): string[] {
  return gaps.map(({ from, until, amount }) =>
    say(locale, TEXTS.statements.gap, {
      days: formatDateRange(from, until, locale),
      amount: signedMoney(amount, currency, locale),
    }),
  );
}

export function describeAgreement(
  { actor: { locale }, catalog }: BooksContext,
  { currency }: Account,
  agreement: Agreement,
  most: number,
): string[] {
  const { bank, difference, causes } = agreement;
  const money = (amount: string): string => formatMoney(amount, currency, locale);
  const blanks = { balance: money(bank), day: formatDate(agreement.day, locale) };
  if (Number(difference) === 0) return [say(locale, TEXTS.statements.agrees, blanks)];

  const listed = causes.slice(0, most).map(({ kind, amount, date, words, record }) => {
    const name = record && recordName(locale, builtInTable(catalog, record.side), record.id);
    const parts = [name, oneLine(words ?? '', MAX_WORDS), money(amount.replace('-', '')), formatDate(date, locale)];
    return `• ${say(locale, CAUSES[kind], { what: parts.filter(Boolean).join(' · ') })}`;
  });
  const rest = Exact.sub(difference, totalOf(causes));
  return [
    say(locale, TEXTS.statements.differs, {
      ...blanks,
      difference: money(difference.replace('-', '')),
      books: money(Exact.sub(bank, difference).toFixed()),
    }),
    ...listed,
    ...(causes.length > most ? [say(locale, CORE_TEXTS.cards.more, { count: causes.length - most })] : []),
    ...(rest.isZero()
      ? []
      : [`• ${say(locale, TEXTS.statements.unexplained, { amount: money(rest.abs().toFixed()) })}`]),
  ];
}
