import { phrase } from '../../core/i18n/phrase.js';
import { DATE, DESCRIPTION, DUE_DATE, NOTES, option, STATUS } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { TableExtension } from '../../core/tables/hooks.js';
import type { Column } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { GROSS, NET, TAX, TAX_ASSUMED, TAX_RATE } from '../money/index.js';
import { PROJECT } from '../projects/index.js';
import { INVOICE_HOOKS, INVOICE_LINE_HOOKS, PAYMENT_HOOKS, QUOTE_HOOKS, QUOTE_LINE_HOOKS } from './hooks.js';

const INVOICE = phrase('Invoice', 'Factura', 'Fatura', 'Rechnung');
const QUOTE = phrase('Quote', 'Presupuesto', 'Orçamento', 'Angebot');
const TOTALS: Column[] = [GROSS, NET, TAX].map((column) => ({ ...column, system: true, default: '0' }));

const PRICING: Column[] = [
  {
    key: 'prices_include_tax',
    label: phrase('Prices include tax', 'Precios con impuestos', 'Preços com impostos', 'Bruttopreise'),
    type: 'boolean',
    required: true,
    default: false,
  },
  { ...CURRENCY, required: true },
  ...TOTALS,
];

const LINE: Column[] = [
  { ...DESCRIPTION, required: true },
  {
    key: 'quantity',
    label: phrase('Quantity', 'Cantidad', 'Quantidade', 'Menge'),
    type: 'decimal',
    required: true,
    default: '1',
  },
  { key: 'unit', label: phrase('Unit', 'Unidad', 'Unidade', 'Einheit'), type: 'text' },
  {
    key: 'unit_price',
    label: phrase('Unit price', 'Precio unitario', 'Preço unitário', 'Einzelpreis'),
    type: 'money',
    required: true,
  },
  TAX_RATE,
  TAX_ASSUMED,
  { ...CURRENCY, required: true, system: true },
  ...TOTALS,
];

const INVOICE_LINK: Column = {
  key: 'invoice',
  label: INVOICE,
  type: 'reference',
  references: 'invoice',
  system: true,
};

export const invoice = defineTable({
  key: 'invoice',
  label: INVOICE,
  description: 'Invoices to customers, drafts and cancelled ones too',
  builtIn: true,
  hooks: INVOICE_HOOKS,
  titleColumn: 'number',
  dateColumn: 'date',
  lines: { table: 'invoice_line', column: 'invoice' },
  access: PERSONAL,
  columns: [
    { key: 'number', label: phrase('Number', 'Número', 'Número', 'Nummer'), type: 'text', unique: true, system: true },
    {
      ...STATUS,
      system: true,
      default: 'draft',
      options: [
        option('draft', 'Draft', 'Borrador', 'Rascunho', 'Entwurf'),
        option('issued', 'Issued', 'Emitida', 'Emitida', 'Gestellt'),
        option('paid', 'Paid', 'Pagada', 'Paga', 'Bezahlt'),
        option('cancelled', 'Cancelled', 'Anulada', 'Cancelada', 'Storniert'),
        option('credit_note', 'Credit note', 'Rectificativa', 'Nota de crédito', 'Stornorechnung'),
      ],
    },
    { ...CUSTOMER, required: true },
    PROJECT,
    DATE,
    DUE_DATE,
    { key: 'service_from', label: phrase('Service from', 'Servicio desde', 'Serviço de', 'Leistung ab'), type: 'date' },
    {
      key: 'service_until',
      label: phrase('Service until', 'Servicio hasta', 'Serviço até', 'Leistung bis'),
      type: 'date',
    },
    ...PRICING,
    {
      key: 'outstanding_amount',
      label: phrase('Outstanding', 'Pendiente', 'Em aberto', 'Offen'),
      type: 'money',
      description: 'Still to be paid',
      system: true,
    },
    {
      key: 'language',
      label: phrase('Language', 'Idioma', 'Idioma', 'Sprache'),
      type: 'choice',
      description: 'Of the PDF, only if said',
      options: [
        option('en', 'English', 'Inglés', 'Inglês', 'Englisch'),
        option('es', 'Spanish', 'Español', 'Espanhol', 'Spanisch'),
        option('pt', 'Portuguese', 'Portugués', 'Português', 'Portugiesisch'),
        option('de', 'German', 'Alemán', 'Alemão', 'Deutsch'),
      ],
    },
    { ...NOTES, description: 'Printed on it' },
    { ...INVOICE_LINK, key: 'cancels', label: phrase('Cancels', 'Anula', 'Cancela', 'Storniert') },
    { ...INVOICE_LINK, key: 'replaces', label: phrase('Replaces', 'Sustituye a', 'Substitui', 'Ersetzt') },
  ],
});

export const invoiceLine = defineTable({
  key: 'invoice_line',
  label: phrase('Invoice line', 'Línea de factura', 'Item de fatura', 'Rechnungsposition'),
  description: 'One line of an existing invoice',
  builtIn: true,
  hooks: INVOICE_LINE_HOOKS,
  titleColumn: 'description',
  access: PERSONAL,
  columns: [{ key: 'invoice', label: INVOICE, type: 'reference', references: 'invoice', required: true }, ...LINE],
});

export const quote = defineTable({
  key: 'quote',
  label: QUOTE,
  description: 'Prices offered to customers',
  builtIn: true,
  hooks: QUOTE_HOOKS,
  titleColumn: 'description',
  dateColumn: 'date',
  lines: { table: 'quote_line', column: 'quote' },
  access: PERSONAL,
  columns: [
    DESCRIPTION,
    {
      ...STATUS,
      default: 'open',
      options: [
        option('open', 'Open', 'Abierto', 'Em aberto', 'Offen'),
        option('accepted', 'Accepted', 'Aceptado', 'Aceito', 'Angenommen'),
        option('declined', 'Declined', 'Rechazado', 'Recusado', 'Abgelehnt'),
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
  label: phrase('Quote line', 'Línea de presupuesto', 'Item de orçamento', 'Angebotsposition'),
  description: 'One line of an existing quote',
  builtIn: true,
  hooks: QUOTE_LINE_HOOKS,
  titleColumn: 'description',
  access: PERSONAL,
  columns: [{ key: 'quote', label: QUOTE, type: 'reference', references: 'quote', required: true }, ...LINE],
});

export const EXTENSIONS: TableExtension[] = [
  { table: 'revenue', columns: [INVOICE_LINK], before: CUSTOMER.key, hooks: PAYMENT_HOOKS },
  { table: 'time_entry', columns: [{ ...INVOICE_LINK, description: 'Empty until billed' }] },
];
