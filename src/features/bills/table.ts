// What a supplier asks to be paid. A credit note, and a discount that was taken, is a bill below zero.
import type { Decimal } from 'decimal.js';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { type Sql, sql } from '../../core/db/sql.js';
import { currencyDigits } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import type { BooksContext } from '../../core/tables/context.js';
import { withDigits } from '../../core/tables/currency.js';
import { defineTable, PERSONAL } from '../../core/tables/define.js';
import { oneLine } from '../../core/tables/display.js';
import type { RecordOptions } from '../../core/tables/hooks.js';
import { builtInTable, type Catalog, type Row, type Table } from '../../core/tables/table.js';
import { debtColumns, debtHooks } from '../debts/index.js';
import { moneyColumns, round, settleTax } from '../money/index.js';
import { TEXTS } from './texts.js';

export const BILL = 'supplier_bill';

const days = z.int().min(0).max(999).nullish();
/** Terms as people say them. Code works out the days and the amount. */
export const Terms = z.object({
  due_days: days,
  discount_percent: z.number().min(0).lt(100).nullish().describe('For paying early, such as 2'),
  discount_days: days,
});

const hooks = debtHooks(BILL, 'expense', 'rounding_amount');

export const supplierBill = defineTable({
  key: BILL,
  label: TEXTS.tables.bill,
  description: 'Bills still to pay. A credit note is negative',
  builtIn: true,
  hooks: {
    ...hooks,
    settle: settleBill,
    extraInputs: { ...hooks.extraInputs, ...Terms.shape },
    essential: [...(hooks.essential ?? []), 'number', 'due_date', 'discount_amount', 'discount_until'],
  },
  titleColumn: 'vendor',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [
    ...moneyColumns('expense', ['vendor']).map((column) => ({ ...column, required: true })),
    { key: 'number', label: TEXTS.columns.number, type: 'text' },
    ...debtColumns('expense'),
    { key: 'rounding_amount', label: TEXTS.columns.roundingAmount, type: 'money' },
    { key: 'discount_amount', label: TEXTS.columns.discountAmount, type: 'money' },
    { key: 'discount_until', label: TEXTS.columns.discountUntil, type: 'date' },
    { key: 'prepaid_amount', label: TEXTS.columns.prepaidAmount, type: 'money' },
    { key: 'bank_account', label: TEXTS.columns.bankAccount, type: 'text', description: 'IBAN' },
    { key: 'discount_of', label: TEXTS.columns.discountOf, type: 'reference', references: BILL, system: true },
    ...moneyColumns('expense', ['receipt']),
  ],
});

export function billTable(catalog: Catalog): Table {
  return builtInTable(catalog, BILL);
}

/** The total with its rounding. */
export function askedFor(bill: Row): Decimal {
  return Exact.add(String(bill.gross_amount), String(bill.rounding_amount ?? 0));
}

/** Its number, or else its id. */
export function billName({ id, number }: Row): string {
  return oneLine(String(number ?? `#${id}`), 30);
}

/** Whether the bill `t` has this number, however that is spaced. Null if either has none. */
export function hasNumber(number: string | null): Sql {
  return sql`regexp_replace(fold(t.number), '\\W', '', 'g') = regexp_replace(fold(${number}::text), '\\W', '', 'g')`;
}

function settleBill(ctx: BooksContext, table: Table, given: Row, options: RecordOptions): Row {
  const values = settleTax(ctx, table, given, options);
  const bill = { ...options.before, ...values };
  const [gross, currency] = [new Exact(String(bill.gross_amount)), String(bill.currency)];
  const terms = Terms.parse(options.extras ?? {});
  const after = (days: number): string | null => DateTime.fromISO(String(bill.date)).plus({ days }).toISODate();
  if (typeof terms.due_days === 'number') values.due_date ??= after(terms.due_days);
  if (typeof terms.discount_days === 'number') values.discount_until ??= after(terms.discount_days);
  if (terms.discount_percent && gross.gt(0)) {
    values.discount_amount ??= round(gross.times(terms.discount_percent).div(100), currencyDigits(currency)).toFixed();
  }
  for (const key of ['rounding_amount', 'discount_amount', 'prepaid_amount']) {
    if (!values[key]) continue;
    values[key] = withDigits(ctx, key, String(values[key]), currency);
    const share =
      key === 'rounding_amount'
        ? Exact.div(String(values[key]), gross).abs()
        : Exact.div(String(values[key]), askedFor(bill));
    if (share.lt(0) || share.gt(1))
      throw Refusal.plain('invalid', say(ctx.actor.locale, TEXTS.refusals.beyondTotal), key);
  }
  return values;
}
