// A screenshot from a bank or a payment app. Its transaction id tells it from its like, and its payer may owe for a sale on credit.
import type { ActionContext } from '../../../core/actions/action.js';
import { type Sql, sql } from '../../../core/db/sql.js';
import { mentions } from '../../../core/i18n/names.js';
import type { TableExtension } from '../../../core/tables/hooks.js';
import { columnName, tableName } from '../../../core/tables/sql.js';
import { builtInColumn, type Row, type Table } from '../../../core/tables/table.js';
import type { Rivals } from '../../banking/index.js';
import { type Debtor, debtorsOnCredit } from '../../debts/index.js';
import type { Receipt } from '../receipt.js';
import { TEXTS } from '../texts.js';

const TRANSACTION = 'transaction_id';
/** A shorter one may be a counter that another payer's app has reached too. */
const ID = /^[A-Z\d]{8,64}$/;

export const SLIP_EXTENSIONS: TableExtension[] = ['expense', 'revenue'].map((table) => ({
  table,
  columns: [{ key: TRANSACTION, label: TEXTS.slips.transactionId, type: 'text', system: true }],
  hooks: {
    guards: [
      {
        type: 'index',
        name: 'transaction.i',
        definition: ({ column }) => sql`(${column(TRANSACTION)}) WHERE ${column(TRANSACTION)} IS NOT NULL`,
      },
    ],
  },
}));

function transactionOf({ kind, transaction_id: printed }: Receipt): string | undefined {
  const id = printed?.replace(/[\s.-]/g, '').toUpperCase() ?? '';
  return kind === 'proof_of_payment' && ID.test(id) ? id : undefined;
}

/** The values by which a record is known as this payment from now on. */
export function transactionMark(table: Table, receipt: Receipt): Row {
  const id = transactionOf(receipt);
  return id ? { [builtInColumn(table, TRANSACTION).key]: id } : {};
}

/** Whether the record `t` has the slip's transaction id. Null unless both have one. */
export function isSameTransaction(table: Table, receipt: Receipt): Sql {
  return sql`${columnName(builtInColumn(table, TRANSACTION), 't')} = ${transactionOf(receipt) ?? null}::text`;
}

/** A record with another transaction id is another payment, however alike. */
export async function withoutOtherTransactions(
  { tx }: ActionContext,
  table: Table,
  receipt: Receipt,
  rivals: Rivals,
): Promise<Rivals> {
  if (!transactionOf(receipt) || rivals.records.length === 0) return rivals;
  const others = await tx.$queryRaw<{ id: string }[]>`
    SELECT t.id::text FROM ${tableName(table)} t
    WHERE t.id = ANY(${rivals.records.map(({ id }) => id)}::bigint[]) AND NOT ${isSameTransaction(table, receipt)}`;
  return { ...rivals, records: rivals.records.filter(({ id }) => !others.some((other) => other.id === id)) };
}

/**
 * `named` is the one customer with a sale on credit whom the slip names as its payer. Failing that, `possible` are
 * those who could be: apps print names in Latin letters, which says nothing about a name in Devanagari.
 */
export async function debtorsPaying(
  ctx: ActionContext,
  { kind, payer, total }: Receipt,
  currency: string,
): Promise<{ named?: Debtor; possible: Debtor[] }> {
  if (kind !== 'proof_of_payment' || Number(total) <= 0) return { possible: [] };
  const debtors = await debtorsOnCredit(ctx, currency);
  if (!payer) return { possible: debtors };
  const alike = debtors.filter(({ name }) => mentions(payer, name) || mentions(name, payer));
  if (alike.length > 0) return alike.length === 1 ? { named: alike[0], possible: [] } : { possible: alike };
  return { possible: debtors.filter(({ name }) => isLatin(name) !== isLatin(payer)) };
}

function isLatin(name: string): boolean {
  return /\p{Script=Latin}/u.test(name);
}
