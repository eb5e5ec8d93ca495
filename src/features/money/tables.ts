import { DATE, DESCRIPTION } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { Column, Option, Table } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { PROJECT } from '../projects/index.js';
import { GROSS, NET, OWN_TRANSFER, PRIVATE, STAFF_OUTLAY, TAX, TAX_ASSUMED, TAX_RATE } from './columns.js';
import { MONEY_HOOKS } from './hooks.js';
import { TEXTS } from './texts.js';

const OTHER = { key: 'other', label: TEXTS.categories.other };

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
    OTHER,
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
        options: [...categories, OWN_TRANSFER, PRIVATE, OTHER],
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
  [
    { key: 'materials', label: TEXTS.categories.materials },
    { key: 'equipment', label: TEXTS.categories.equipment },
    { key: 'office', label: TEXTS.categories.office },
    { key: 'software', label: TEXTS.categories.software },
    { key: 'rent', label: TEXTS.categories.rent },
    { key: 'utilities', label: TEXTS.categories.utilities },
    { key: 'travel', label: TEXTS.categories.travel },
    { key: 'fuel', label: TEXTS.categories.fuel },
    { key: 'meals', label: TEXTS.categories.meals },
    { key: 'marketing', label: TEXTS.categories.marketing },
    { key: 'services', label: TEXTS.categories.services },
    { key: 'wages', label: TEXTS.categories.wages },
    { key: 'insurance', label: TEXTS.categories.insurance },
    { key: 'fees', label: TEXTS.categories.fees },
    { key: 'taxes', label: TEXTS.categories.taxes },
  ],
  [paymentMethod([STAFF_OUTLAY]), { key: 'vendor', label: TEXTS.columns.vendor, type: 'text' }],
);

export const revenue = moneyTable(
  { key: 'revenue', label: TEXTS.tables.revenue, description: 'Money received' },
  [
    { key: 'sales', label: TEXTS.categories.sales },
    { key: 'services', label: TEXTS.categories.services },
    { key: 'rent', label: TEXTS.categories.rent },
    { key: 'interest', label: TEXTS.categories.interest },
  ],
  [paymentMethod([])],
);

/** Whether its records are money that has moved. */
export function isMoneyTable({ builtIn, key }: Table): boolean {
  return Boolean(builtIn) && (key === expense.key || key === revenue.key);
}
