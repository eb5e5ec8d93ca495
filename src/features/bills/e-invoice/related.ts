// What the books hold that bears on an e-invoice: the business's own identity, and the supplier's earlier bills.
import { sql } from '../../../core/db/sql.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { nameWords } from '../../../core/i18n/names.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { unscoped } from '../../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { readRows } from '../../../core/tables/rows.js';
import type { Row } from '../../../core/tables/table.js';
import type { Issuer } from '../../invoices/index.js';
import { usualSpelling } from '../suppliers.js';
import { billTable } from '../table.js';
import { amountsOf } from './amounts.js';
import type { EInvoice, Party } from './invoice.js';
import { TEXTS } from './texts.js';

/** Whether the party has the business's name, and whether its tax id. The second is undefined if either lacks one. */
export function compare(party: Party, issuer: Issuer): { hasName: boolean; hasTaxId?: boolean } {
  const compact = (id: string): string => id.toUpperCase().replace(/[^A-Z\d]/g, '');
  const own = nameWords(issuer.name).join('');
  const hasName = [party.name, party.tradingName].some((name) => name && nameWords(name).join('') === own);
  const ids = party.taxIds.map(compact).filter(Boolean);
  const ownId = compact(issuer.taxId ?? '');
  return { hasName, hasTaxId: ownId && ids.length > 0 ? ids.some((id) => ownId.includes(id)) : undefined };
}

/** The seller's bills in the invoice's currency since two years before it, the latest first. */
export async function earlierBills(ctx: BooksContext, { seller, currency, date }: EInvoice): Promise<Row[]> {
  const where = sql`fold(t.vendor) = fold(${await usualSpelling(ctx, seller.name)}) AND t.currency = ${currency}
    AND t.discount_of IS NULL AND t.date > ${date}::date - interval '2 years'`;
  // Whoever added them, or a colleague's deposit would count twice. Only their numbers are shown.
  return readRows(unscoped(ctx), billTable(ctx.catalog), 'read', where, sql`ORDER BY t.date DESC, t.id DESC`);
}

/**
 * The earlier bills that asked for what this invoice calls prepaid. Those that it names are `sure`. Of one that only
 * has that amount, a person is asked, and a program is told that it is `possible`.
 */
export function findDeposits(ctx: WriteContext, invoice: EInvoice, earlier: Row[]): { sure: Row[]; possible?: Row } {
  const { locale, kind } = ctx.actor;
  const prepaid = new Exact(invoice.prepaid);
  if (prepaid.lte(0) || invoice.isCreditNote) return { sure: [] };
  // If the books have this invoice, it must come to the same total again to be recognised.
  const known = earlier.find(({ number }) => number === invoice.number);
  if (known && new Exact(String(known.gross_amount)).eq(String(amountsOf(invoice).gross_amount))) return { sure: [] };

  const others = earlier.filter((bill) => bill !== known && Number(bill.gross_amount) > 0);
  const named = others.filter(({ number }) => invoice.precedingNumbers.includes(String(number)));
  if (named.length > 0 && Exact.sum(...named.map((bill) => String(bill.gross_amount))).lte(prepaid))
    return { sure: named };
  // An invoice that is prepaid in full is mostly a subscription, whose last bill had the same amount.
  const possible =
    Number(invoice.payable) > 0
      ? others.find((bill) => String(bill.date) <= invoice.date && prepaid.eq(String(bill.gross_amount)))
      : undefined;
  if (!possible || ctx.picks.deposit === 'no') return { sure: [] };
  if (known || ctx.picks.deposit === 'yes') return { sure: [possible] };
  if (kind !== 'user') return { sure: [], possible };
  const blanks = { amount: formatMoney(invoice.prepaid, invoice.currency, locale), number: numberOf(possible) };
  throw new Question(say(locale, TEXTS.deposits.whether, blanks), [
    { title: say(locale, TEXTS.deposits.yes), options: { deposit: 'yes' } },
    { title: say(locale, TEXTS.deposits.no), options: { deposit: 'no' } },
  ]);
}

export function numberOf({ number, id }: Row): string {
  return oneLine(String(number ?? `#${id}`));
}
