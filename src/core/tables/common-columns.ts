// Columns that several built-in tables have.
import { phrase } from '../i18n/phrase.js';
import type { Column, Option } from './table.js';

export function option(key: string, ...labels: Parameters<typeof phrase>): Option {
  return { key, label: phrase(...labels) };
}

export const NAME: Column = {
  key: 'name',
  label: phrase('Name', 'Nombre', 'Nome', 'Name'),
  type: 'text',
  required: true,
};

export const DESCRIPTION: Column = {
  key: 'description',
  label: phrase('Description', 'Descripción', 'Descrição', 'Beschreibung'),
  type: 'text',
};

export const DATE: Column = {
  key: 'date',
  label: phrase('Date', 'Fecha', 'Data', 'Datum'),
  type: 'date',
  required: true,
  default: 'today',
};

export const DUE_DATE: Column = {
  key: 'due_date',
  label: phrase('Due', 'Vence', 'Vencimento', 'Fällig'),
  type: 'date',
};

export const NOTES: Column = { key: 'notes', label: phrase('Notes', 'Notas', 'Notas', 'Notizen'), type: 'text' };

export const CUSTOMER: Column = {
  key: 'customer',
  label: phrase('Customer', 'Cliente', 'Cliente', 'Kunde'),
  type: 'reference',
  references: 'customer',
};

export const PROJECT: Column = {
  key: 'project',
  label: phrase('Project', 'Proyecto', 'Projeto', 'Projekt'),
  type: 'reference',
  references: 'project',
};

export const STATUS: Column = {
  key: 'status',
  label: phrase('Status', 'Estado', 'Situação', 'Status'),
  type: 'choice',
  required: true,
};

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
