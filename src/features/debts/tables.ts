// What makes a table one of debts, and the sales on credit. The triggers' functions are in the migrations.
import { identifier, literal, raw, type Sql, sql } from '../../core/db/sql.js';
import { DATE, DESCRIPTION, DUE_DATE } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { Guard, GuardNames } from '../../core/tables/guards.js';
import type { TableExtension, TableHooks } from '../../core/tables/hooks.js';
import type { Column, Table } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { addsUp, MONEY_HOOKS, moneyColumns, rateIsFraction, settleTax, TAX_CARD } from '../money/index.js';
import { PROJECT } from '../projects/index.js';
import { balanceAfter } from './card.js';
import { correctDebt, correctPayment, payFromCredit } from './corrections.js';
import { findOrAddCustomer } from './customers.js';
import { debtPaidBy, PARTY, type Side } from './kinds.js';
import { TEXTS } from './texts.js';

export const OUTSTANDING: Column = {
  key: 'outstanding_amount',
  label: TEXTS.columns.outstandingAmount,
  type: 'money',
  description: 'Still to be paid',
  system: true,
};

const MARKS: Column[] = [
  { key: 'is_advance', label: TEXTS.columns.isAdvance, type: 'boolean', system: true },
  { key: 'is_offset', label: TEXTS.columns.isOffset, type: 'boolean', system: true },
];

const AMOUNTS = ['gross_amount', 'net_amount', 'tax_amount', 'tax_rate', 'tax_assumed', 'tax_parts'];

/** All but the party, which is `customer` or `vendor`. */
export function debtColumns(side: Side): Column[] {
  return [
    DESCRIPTION,
    ...moneyColumns(side, AMOUNTS),
    { ...CURRENCY, required: true },
    DATE,
    DUE_DATE,
    ...moneyColumns(side, ['category']),
    OUTSTANDING,
    PROJECT,
  ];
}

/** `kind` is the table's own key. */
export function debtHooks(kind: string, side: Side, rounding?: string): TableHooks {
  const total: Guard = {
    type: 'trigger',
    name: 'total',
    definition: ({ table, otherTable, otherColumn }) => sql`BEFORE INSERT OR UPDATE ON ${table} FOR EACH ROW
      EXECUTE FUNCTION public.total_debt('${otherTable(side)}', '${otherColumn(side, kind)}', ${literal(rounding ?? '')})`,
  };
  const open: Guard = {
    type: 'index',
    name: 'open.i',
    definition: () => sql`(${identifier(PARTY[side])}) WHERE outstanding_amount <> 0`,
  };
  return {
    ...MONEY_HOOKS,
    debt: { side, rounding: rounding ?? null },
    essential: [...(MONEY_HOOKS.essential ?? []), PARTY[side]],
    guards: [addsUp, rateIsFraction, total, open],
    listeners: [correctDebt],
    refusals: { KT010: TEXTS.refusals.overpaid },
  };
}

/** Gives expense or revenue the column by which a record pays one of these debts. */
export function paymentsOf({ key, label }: Table, side: Side): TableExtension {
  const guards = triggers(`settle_${key}`, key, ({ otherTable, column }) => {
    return sql`settle_debt('${otherTable(key)}', '${column(key)}')`;
  });
  return {
    table: side,
    columns: [{ key, label, type: 'reference', references: key, system: true }],
    hooks: { guards },
  };
}

function advancesOf(side: Side): TableExtension {
  const index: Guard = {
    type: 'index',
    name: 'advances.i',
    definition: ({ column }) => sql`(${identifier(PARTY[side])}) WHERE ${column('is_advance')}`,
  };
  const checks = triggers('check_credit', 'is_advance', ({ column }) => {
    return sql`check_credit('${column('is_advance')}', '${raw(PARTY[side])}')`;
  });
  return {
    table: side,
    columns: MARKS,
    hooks: {
      // A payment keeps its debt's mix of rates, whatever its amount.
      settle: (ctx, table, given, options) =>
        settleTax(
          ctx,
          table,
          given,
          options,
          Boolean(options.before && debtPaidBy(ctx.catalog, table, options.before)),
        ),
      listeners: [correctPayment],
      card: { ...TAX_CARD, amountColumns: [...TAX_CARD.amountColumns, 'is_advance', 'credit_sale'] },
      ...(side === 'revenue' && { notes: balanceAfter }),
      guards: [index, ...checks],
      refusals: { KT010: TEXTS.refusals.overpaid, KT011: TEXTS.refusals.creditUsed },
    },
  };
}

/** After each write of a record in which `identity` is or was set. The conditions spare all others the cost. */
function triggers(name: string, identity: string, call: (names: GuardNames) => Sql): Guard[] {
  return (['insert', 'update', 'delete'] as const).map((event) => ({
    type: 'trigger',
    name: `${name}_on_${event}`,
    definition(names) {
      const [before, after] = [sql`OLD.${names.column(identity)}`, sql`NEW.${names.column(identity)}`];
      const value = { insert: after, update: sql`coalesce(${before}, ${after})`, delete: before }[event];
      return sql`AFTER ${raw(event)} ON ${names.table} FOR EACH ROW WHEN (${value} IS NOT NULL)
        EXECUTE FUNCTION public.${call(names)}`;
    },
  }));
}

export const creditSale = defineTable({
  key: 'credit_sale',
  label: TEXTS.tables.creditSale,
  description: 'Sold on credit, with no invoice',
  builtIn: true,
  hooks: {
    ...debtHooks('credit_sale', 'revenue'),
    resolve: { customer: findOrAddCustomer },
    listeners: [correctDebt, payFromCredit],
    card: { ...TAX_CARD, amountColumns: [...TAX_CARD.amountColumns, OUTSTANDING.key] },
    notes: balanceAfter,
  },
  titleColumn: 'description',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [{ ...CUSTOMER, required: true }, ...debtColumns('revenue')],
});

export const EXTENSIONS = [paymentsOf(creditSale, 'revenue'), advancesOf('revenue'), advancesOf('expense')];
