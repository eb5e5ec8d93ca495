// Which bills a payment is meant for.
import type { Decimal } from 'decimal.js';
import type { ActionContext } from '../../core/actions/action.js';
import { sql } from '../../core/db/sql.js';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { mentions } from '../../core/i18n/names.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { pick } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { oneLine } from '../../core/tables/display.js';
import { readRows } from '../../core/tables/rows.js';
import type { Row } from '../../core/tables/table.js';
import { lockParty, type Party, partyOf } from '../debts/index.js';
import { discountOn, openBills } from './settle.js';
import { supplierNames } from './suppliers.js';
import { BILL, billName, billTable, hasNumber } from './table.js';
import { TEXTS } from './texts.js';

/** With the row for all of them, they fit one WhatsApp list. */
const MAX_OFFERED = 8;
const ALL = 'all';

interface Named {
  supplier?: string | null;
  number?: string | null;
  currency?: string | null;
}

/** What the person means. `bills` are open, and are credit notes for a refund. */
export interface Meant {
  party: Party;
  bills: Row[];
  /** Stands for the supplier, also when nothing is open. */
  sample: Row;
  isRefund: boolean;
  date: string;
}

/** Locks the supplier. `amount` has no sign. */
export async function findMeant(
  ctx: ActionContext,
  named: Named & { isRefund: boolean; date: string },
  amount?: Decimal,
): Promise<Meant> {
  const { date } = named;
  const found = await readNamed(ctx, named);
  const isRefund = named.isRefund || (Boolean(named.number) && found.every(isCredit));
  const fitting = found.filter((bill) => Number(bill.outstanding_amount) !== 0 && isCredit(bill) === isRefund);
  const exact = fitting.filter((bill) => {
    const left = new Exact(String(bill.outstanding_amount)).abs();
    return amount && (amount.eq(left) || amount.eq(left.minus(discountOn(bill, date))));
  });
  const chosen = choose(ctx, exact.length > 0 ? exact : fitting, Boolean(amount), exact.length > 0);
  const sample = chosen[0] ?? found.at(-1);
  if (!sample) throw Refusal.plain('not_found', say(ctx.actor.locale, TEXTS.refusals.noBill));
  const party = partyOf('expense', sample);
  await lockParty(ctx, party);
  // A colleague may have paid them while this waited for the lock.
  const bills = await openBills(ctx, sql`t.id = ANY(${chosen.map(({ id }) => String(id))}::bigint[])`);
  return { party, bills, sample: bills[0] ?? sample, isRefund, date };
}

/** The bills with that number or of that supplier, settled ones too. With neither, all that are open. */
async function readNamed(ctx: ActionContext, { supplier, number, currency }: Named): Promise<Row[]> {
  const isTheirs = (name: string): boolean => !supplier || mentions(name, supplier) || mentions(supplier, name);
  const names = await supplierNames(ctx);
  const where = sql`t.vendor = ANY(${supplier && names.includes(supplier) ? [supplier] : names.filter(isTheirs)}::text[])
    AND t.currency = coalesce(${currency ?? null}::text, t.currency)`;
  const read = (which = sql`true`): Promise<Row[]> =>
    readRows(ctx, billTable(ctx.catalog), 'read', sql`${where} AND ${which}`, sql`ORDER BY t.id DESC LIMIT 1`);
  const named = number ? sql`(${hasNumber(number)} OR '#' || t.id = ${number})` : sql`true`;
  const open = await openBills(ctx, sql`${where} AND ${named}`);
  return open.length > 0 || !(supplier || number) ? open : read(named);
}

/** A sum that fits no single bill of one supplier pays the oldest first. Anything else that is unclear is asked. */
function choose(ctx: ActionContext, bills: Row[], hasAmount: boolean, isExact: boolean): Row[] {
  const { locale } = ctx.actor;
  const isOneParty = new Set(bills.map(({ vendor, currency }) => `${vendor} ${currency}`)).size === 1;
  if (bills.length < 2) return bills;
  if (isOneParty && hasAmount) return isExact ? bills.slice(0, 1) : bills;
  const candidates = bills.slice(0, MAX_OFFERED).map((bill) => ({
    id: String(bill.id),
    title: billName(bill),
    description: [
      oneLine(String(bill.vendor), 30),
      formatMoney(String(bill.outstanding_amount), String(bill.currency), locale),
      formatDate(String(bill.date), locale),
    ].join(' · '),
  }));
  const all = isOneParty ? [{ id: ALL, title: say(locale, TEXTS.payments.all) }] : [];
  const picked = pick(ctx, { key: BILL, label: say(locale, TEXTS.tables.bill) }, [...candidates, ...all]);
  return bills.filter(({ id }) => picked === ALL || String(id) === picked);
}

function isCredit(bill: Row): boolean {
  return Number(bill.gross_amount) < 0;
}
