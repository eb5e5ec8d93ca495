import { DATE, DESCRIPTION, DUE_DATE, NOTES, STATUS } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { TableExtension } from '../../core/tables/hooks.js';
import type { Column } from '../../core/tables/table.js';
import { CUSTOMER, LANGUAGE } from '../customers/index.js';
import { OUTSTANDING } from '../debts/index.js';
import { GROSS, NET, TAX, TAX_ASSUMED, TAX_RATE } from '../money/index.js';
import { PROJECT } from '../projects/index.js';
import { INVOICE_HOOKS, INVOICE_LINE_HOOKS, PAYMENT_HOOKS, QUOTE_HOOKS, QUOTE_LINE_HOOKS } from './hooks.js';
import { TAX_CATEGORY_COLUMNS } from './tax-category.js';
import { TEXTS } from './texts.js';

const TOTALS: Column[] = [GROSS, NET, TAX].map((column) => ({ ...column, system: true, default: '0' }));

const PRICING: Column[] = [
  { key: 'prices_include_tax', label: TEXTS.columns.pricesIncludeTax, type: 'boolean', required: true, default: false },
  { ...CURRENCY, required: true },
  ...TOTALS,
];

const LINE: Column[] = [
  { ...DESCRIPTION, required: true },
  { key: 'quantity', label: TEXTS.columns.quantity, type: 'decimal', required: true, default: '1' },
  { key: 'unit', label: TEXTS.columns.unit, type: 'text' },
  { key: 'unit_price', label: TEXTS.columns.unitPrice, type: 'money', required: true },
  TAX_RATE,
  TAX_ASSUMED,
  ...TAX_CATEGORY_COLUMNS,
  { ...CURRENCY, required: true, system: true },
  ...TOTALS,
];

const NUMBER: Column = { key: 'number', label: TEXTS.columns.number, type: 'text', unique: true, system: true };

const INVOICE_LINK: Column = {
  key: 'invoice',
  label: TEXTS.tables.invoice,
  type: 'reference',
  references: 'invoice',
  system: true,
};

export const invoice = defineTable({
  key: 'invoice',
  label: TEXTS.tables.invoice,
  description: 'Invoices to customers, drafts and cancelled ones too',
  builtIn: true,
  hooks: INVOICE_HOOKS,
  titleColumn: 'number',
  dateColumn: 'date',
  lines: { table: 'invoice_line', column: 'invoice' },
  access: PERSONAL,
  columns: [
    NUMBER,
    {
      ...STATUS,
      system: true,
      default: 'draft',
      options: [
        { key: 'draft', label: TEXTS.statuses.draft },
        { key: 'issued', label: TEXTS.statuses.issued },
        { key: 'paid', label: TEXTS.statuses.paid },
        { key: 'cancelled', label: TEXTS.statuses.cancelled },
        { key: 'credit_note', label: TEXTS.statuses.creditNote },
      ],
    },
    { ...CUSTOMER, required: true },
    PROJECT,
    DATE,
    DUE_DATE,
    { key: 'service_from', label: TEXTS.columns.serviceFrom, type: 'date' },
    { key: 'service_until', label: TEXTS.columns.serviceUntil, type: 'date' },
    ...PRICING,
    OUTSTANDING,
    { ...LANGUAGE, description: 'Of the PDF, only if said' },
    { ...NOTES, description: 'Printed on it' },
    { ...INVOICE_LINK, key: 'cancels', label: TEXTS.columns.cancels },
    { ...INVOICE_LINK, key: 'replaces', label: TEXTS.columns.replaces },
  ],
});

export const invoiceLine = defineTable({
  key: 'invoice_line',
  label: TEXTS.tables.invoiceLine,
  description: 'One line of an existing invoice',
  builtIn: true,
  hooks: INVOICE_LINE_HOOKS,
  titleColumn: 'description',
  access: PERSONAL,
  columns: [
    { key: 'invoice', label: TEXTS.tables.invoice, type: 'reference', references: 'invoice', required: true },
    ...LINE,
  ],
});

export const quote = defineTable({
  key: 'quote',
  label: TEXTS.tables.quote,
  description: 'Prices offered to customers',
  builtIn: true,
  hooks: QUOTE_HOOKS,
  titleColumn: 'description',
  dateColumn: 'date',
  lines: { table: 'quote_line', column: 'quote' },
  access: PERSONAL,
  columns: [
    DESCRIPTION,
    NUMBER,
    {
      ...STATUS,
      default: 'open',
      options: [
        { key: 'open', label: TEXTS.statuses.open },
        { key: 'accepted', label: TEXTS.statuses.accepted },
        { key: 'declined', label: TEXTS.statuses.declined },
      ],
    },
    { ...CUSTOMER, required: true },
    PROJECT,
    DATE,
    ...PRICING,
    { ...INVOICE_LINK, description: 'Empty until billed' },
  ],
});

export const quoteLine = defineTable({
  key: 'quote_line',
  label: TEXTS.tables.quoteLine,
  description: 'One line of an existing quote',
  builtIn: true,
  hooks: QUOTE_LINE_HOOKS,
  titleColumn: 'description',
  access: PERSONAL,
  columns: [
    { key: 'quote', label: TEXTS.tables.quote, type: 'reference', references: 'quote', required: true },
    ...LINE,
  ],
});

export const EXTENSIONS: TableExtension[] = [
  { table: 'revenue', columns: [INVOICE_LINK], before: CUSTOMER.key, hooks: PAYMENT_HOOKS },
  { table: 'time_entry', columns: [{ ...INVOICE_LINK, description: 'Empty until billed' }] },
];
