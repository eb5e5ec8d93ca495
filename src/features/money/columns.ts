// The columns of money, which other features' tables have too.
import type { Column, Option } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

export const GROSS: Column = { key: 'gross_amount', label: TEXTS.columns.grossAmount, type: 'money', required: true };

export const NET: Column = { ...GROSS, key: 'net_amount', label: TEXTS.columns.netAmount };

export const TAX: Column = { ...GROSS, key: 'tax_amount', label: TEXTS.columns.taxAmount };

export const TAX_RATE: Column = {
  key: 'tax_rate',
  label: TEXTS.columns.taxRate,
  type: 'decimal',
  description: 'Fraction, such as 0.19',
  percent: true,
  neverSummed: true,
};

export const TAX_ASSUMED: Column = {
  key: 'tax_assumed',
  label: TEXTS.columns.taxAssumed,
  type: 'boolean',
  system: true,
};

/** The way of paying by which someone lays money out for the business, to be paid back. */
export const STAFF_OUTLAY: Option = { key: 'own_money_to_repay', label: TEXTS.paymentMethods.staffOutlay };
