// The columns and categories of money, which other features' tables have too.
import { phrase } from '../../core/i18n/phrase.js';
import { option } from '../../core/tables/common-columns.js';
import type { Column } from '../../core/tables/table.js';

export const GROSS: Column = {
  key: 'gross_amount',
  label: phrase('Amount', 'Importe', 'Valor', 'Betrag'),
  type: 'money',
  required: true,
};

export const NET: Column = { ...GROSS, key: 'net_amount', label: phrase('Net', 'Neto', 'Líquido', 'Netto') };

export const TAX: Column = { ...GROSS, key: 'tax_amount', label: phrase('Tax', 'Impuesto', 'Imposto', 'Steuer') };

export const TAX_RATE: Column = {
  key: 'tax_rate',
  label: phrase('Tax rate', 'Tipo impositivo', 'Alíquota', 'Steuersatz'),
  type: 'decimal',
  description: 'Fraction, such as 0.19',
  percent: true,
  neverSummed: true,
};

export const TAX_ASSUMED: Column = {
  key: 'tax_assumed',
  label: phrase('Tax rate assumed', 'Tipo supuesto', 'Alíquota presumida', 'Steuersatz angenommen'),
  type: 'boolean',
  system: true,
};

export const OWN_TRANSFER = option(
  'own_transfer',
  'Transfer between own accounts',
  'Traspaso entre cuentas propias',
  'Transferência entre contas próprias',
  'Umbuchung',
);
export const PRIVATE = option('private', 'Private', 'Privado', 'Particular', 'Privat');

/** The categories of money that moves without being earned or spent by the business. */
export const OUTSIDE_PROFIT = [OWN_TRANSFER.key, PRIVATE.key];
