import { rowScopeOf } from '../../core/tables/access.js';
import { DATE, DESCRIPTION } from '../../core/tables/common-columns.js';
import type { BooksContext } from '../../core/tables/context.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { Column, Option, Table } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { PROJECT } from '../projects/index.js';
import { EXPENSE_CATEGORIES, REVENUE_CATEGORIES } from './categories.js';
import { GROSS, NET, STAFF_OUTLAY, TAX, TAX_ASSUMED, TAX_RATE } from './columns.js';
import { MONEY_HOOKS } from './hooks.js';
import { TEXTS } from './texts.js';

const paymentMethod = (more: Option[]): Column => ({
  key: 'payment_method',
  label: TEXTS.columns.paymentMethod,
  type: 'choice',
  options: [
    { key: 'cash', label: TEXTS.paymentMethods.cash },
    { key: 'card', label: TEXTS.paymentMethods.card },
    { key: 'bank_transfer', label: TEXTS.paymentMethods.bankTransfer },
    { key: 'direct_debit', label: TEXTS.paymentMethods.directDebit },
    { key: 'wallet', label: TEXTS.paymentMethods.wallet },
    ...more,
    { key: 'other', label: TEXTS.categories.other },
  ],
});

function moneyTable(table: Pick<Table, 'key' | 'label' | 'description'>, categories: Option[], more: Column[]): Table {
  return defineTable({
    ...table,
    builtIn: true,
    hooks: MONEY_HOOKS,
    titleColumn: 'description',
    dateColumn: 'date',
    access: PERSONAL,
    columns: [
      DESCRIPTION,
      { ...GROSS, description: 'With tax. Any amount is this one unless the user says net' },
      NET,
      TAX,
      TAX_RATE,
      TAX_ASSUMED,
      {
        key: 'tax_parts',
        label: TEXTS.columns.taxParts,
        type: 'text',
        description: 'JSON, when there are several rates',
        system: true,
      },
      { ...CURRENCY, required: true },
      DATE,
      {
        key: 'category',
        label: TEXTS.columns.category,
        type: 'choice',
        description: 'tax_payment is VAT or income tax',
        options: categories,
      },
      ...more,
      CUSTOMER,
      PROJECT,
      { key: 'receipt', label: TEXTS.columns.receipt, type: 'file', system: true },
    ],
  });
}

export const expense = moneyTable(
  { key: 'expense', label: TEXTS.tables.expense, description: 'Money paid out' },
  EXPENSE_CATEGORIES,
  [paymentMethod([STAFF_OUTLAY]), { key: 'vendor', label: TEXTS.columns.vendor, type: 'text' }],
);

export const revenue = moneyTable(
  { key: 'revenue', label: TEXTS.tables.revenue, description: 'Money received' },
  REVENUE_CATEGORIES,
  [paymentMethod([])],
);

/** For another table that has them too. */
export function moneyColumns(side: 'expense' | 'revenue', keys: string[]): Column[] {
  return { expense, revenue }[side].columns.filter(({ key }) => keys.includes(key));
}

/** Whether its records are money that has moved. */
export function isMoneyTable({ builtIn, key }: Table): boolean {
  return Boolean(builtIn) && (key === expense.key || key === revenue.key);
}

/** Revenue and expense, by whether the actor may read any of their records. */
export function moneyTables({ catalog, actor }: BooksContext): { open: Table[]; closed: Table[] } {
  const tables = ['revenue', 'expense'].flatMap((key) => catalog.get(key) ?? []);
  const open = tables.filter((table) => rowScopeOf(actor, table, 'read') !== 'none');
  return { open, closed: tables.filter((table) => !open.includes(table)) };
}
