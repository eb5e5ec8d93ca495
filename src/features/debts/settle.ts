// Money that settles debts. Each debt that a sum pays gets a record, and what is left over gets one as an advance.
import type { Decimal } from 'decimal.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { rowScopeOf, withoutArchived, writableTable } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { withDigits } from '../../core/tables/currency.js';
import { addRecord, lockRecord } from '../../core/tables/records.js';
import { insertRow, updateRow } from '../../core/tables/rows.js';
import { builtInColumn, builtInTable, type Row } from '../../core/tables/table.js';
import { assumedRate, splitTax } from '../money/index.js';
import { type DebtKind, type DebtRef, debtKind, markKey, PARTY, type Party } from './kinds.js';
import { openDebts } from './open.js';
import { asPayment } from './parts.js';
import { TEXTS } from './texts.js';

export interface Payment {
  amount: string;
  /** Today, unless given. */
  date?: string | null;
  method?: string | null;
  /** The name of the account that the money went through. */
  account?: string | null;
  /** Values that go on each record unchecked, such as its account, its bank line or its receipt. */
  system?: Row;
}

export interface Settlement extends Payment {
  /** Paid in this order. By default all of the party's, the oldest first. With none, all of it is an advance. */
  debts?: DebtRef[];
  /** Of what becomes an advance. By default the usual rate is assumed. */
  taxRate?: string | null;
}

export interface LockedDebt {
  kind: DebtKind;
  row: Row;
}

/** Until the commit, so that two payments at once do not both take what is outstanding. It comes before any row's lock. */
export async function lockParty({ tx }: BooksContext, { side, party }: Pick<Party, 'side' | 'party'>): Promise<void> {
  await tx.$queryRaw`SELECT lock_party(${side}, ${party})`;
}

export async function lockDebt(ctx: BooksContext, ref: DebtRef): Promise<LockedDebt> {
  const kind = debtKind(ctx.catalog, ref.kind);
  return { kind, row: await lockRecord(ctx, writableTable(ctx.catalog, ctx.actor, kind.table.key), ref.id) };
}

/** The party's open debts, or its credit notes, that the actor may write. */
export async function payableDebts(ctx: BooksContext, party: Party, isCredit = false): Promise<DebtRef[]> {
  const open = await openDebts(ctx, { ...party, isCredit });
  return open.filter(({ kind }) => rowScopeOf(ctx.actor, debtKind(ctx.catalog, kind).table, 'write') !== 'none');
}

/** Books a sum above zero, and returns its records. */
export async function settleDebts(ctx: WriteContext, party: Party, settlement: Settlement): Promise<Row[]> {
  const records: Row[] = [];
  for (const share of await sharesOf(ctx, party, settlement)) records.push(await book(ctx, party, share, settlement));
  return records;
}

/** The values of the records that `settleDebts` would add, for a caller that has a record already. Locks the debts. */
export async function sharesOf(ctx: BooksContext, party: Party, settlement: Settlement): Promise<Row[]> {
  await lockParty(ctx, party);
  let rest = new Exact(withDigits(ctx, 'amount', settlement.amount, party.currency));
  const shares: Row[] = [];
  for (const ref of settlement.debts ?? (await payableDebts(ctx, party))) {
    if (rest.isZero()) break;
    const debt = await lockDebt(ctx, ref);
    const amount = Exact.min(rest, String(debt.row.outstanding_amount ?? 0));
    if (amount.lte(0)) continue;
    shares.push(await paymentOf(ctx, debt, amount));
    rest = rest.minus(amount);
  }
  return rest.isZero() ? shares : [...shares, asAdvance(ctx, party, rest, settlement.taxRate)];
}

/** As `settleDebts`, for money that is a plain record already. It becomes the first of the records, and the others copy it. */
export async function settleWith(
  ctx: WriteContext,
  party: Party,
  record: Row,
  how: Pick<Settlement, 'debts' | 'taxRate'> = {},
): Promise<Row[]> {
  const money = writableTable(ctx.catalog, ctx.actor, party.side);
  const taxRate = how.taxRate ?? (record.tax_assumed ? null : record.tax_rate?.toString());
  const shares = await sharesOf(ctx, party, { ...how, taxRate, amount: String(record.gross_amount) });
  const { id: _, ...copied } = record;
  const records: Row[] = [];
  for (const share of shares) {
    const values = {
      ...share,
      description: record.description ?? share.description ?? null,
      project: record.project ?? share.project ?? null,
    };
    records.push(
      await (records.length === 0
        ? updateRow(ctx, money, record, values)
        : insertRow(ctx, money, { ...copied, ...values })),
    );
  }
  return records;
}

/** Books exactly this amount on one debt. With the debt's other sign it is a refund. The database refuses too much. */
export async function payDebt(ctx: WriteContext, ref: DebtRef, payment: Payment): Promise<Row> {
  const debt = await lockDebt(ctx, ref);
  const share = await paymentOf(ctx, debt, new Exact(payment.amount));
  return book(ctx, { side: debt.kind.side, currency: String(debt.row.currency) }, share, payment);
}

export async function paymentOf(ctx: BooksContext, { kind, row }: LockedDebt, amount: Decimal): Promise<Row> {
  const description = `${say(ctx.business.locale, kind.table.label)} ${row.number ?? `#${row.id}`}`;
  return { description, ...(await asPayment(ctx, kind, row, amount)) };
}

function asAdvance(ctx: BooksContext, party: Party, amount: Decimal, rate?: string | null): Row {
  const usual = { rate: assumedRate(ctx, builtInTable(ctx.catalog, party.side), null), assumed: true };
  const known = { gross: amount.toFixed(), rate: rate ?? undefined };
  return { ...advanceOf(ctx, party), ...splitTax(known, usual, currencyDigits(party.currency)) };
}

/** All of an advance but its amounts. */
export function advanceOf({ business, catalog }: BooksContext, { side, party }: Party): Row {
  return {
    description: say(business.locale, TEXTS.columns.isAdvance),
    [PARTY[side]]: party,
    [markKey(builtInTable(catalog, side), 'is_advance')]: true,
  };
}

export function book(
  ctx: WriteContext,
  { side, currency }: Omit<Party, 'party'>,
  share: Row,
  { date = null, method, account, system }: Omit<Payment, 'amount'>,
): Promise<Row> {
  const money = writableTable(ctx.catalog, ctx.actor, side);
  // A payment has no input for what an admin may have required of a record, and the money must be booked all the same.
  const columns = money.columns.map((column) => ({ ...column, required: false }));
  const values: Row = { gross_amount: share.gross_amount ?? null, currency, date, payment_method: method ?? null };
  if (account) values[builtInColumn(money, 'money_account').key] = account;
  return addRecord(
    ctx,
    { ...money, columns },
    { values: withoutArchived(money, values), system: { ...share, ...system } },
  );
}
