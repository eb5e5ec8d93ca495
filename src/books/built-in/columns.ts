// Columns that several built-in tables have.
import { label } from '../define.js';
import type { Column, Option } from '../table.js';

export function option(key: string, ...labels: Parameters<typeof label>): Option {
  return { key, label: label(...labels) };
}

export const NAME: Column = { key: 'name', label: label('Name', 'Nombre', 'Nome', 'Name'), type: 'text', required: true };

export const DESCRIPTION: Column = {
  key: 'description',
  label: label('Description', 'Descripción', 'Descrição', 'Beschreibung'),
  type: 'text',
};

export const DATE: Column = {
  key: 'date',
  label: label('Date', 'Fecha', 'Data', 'Datum'),
  type: 'date',
  required: true,
  default: 'today',
};

export const DUE_DATE: Column = { key: 'due_date', label: label('Due', 'Vence', 'Vencimento', 'Fällig'), type: 'date' };

export const NOTES: Column = { key: 'notes', label: label('Notes', 'Notas', 'Notas', 'Notizen'), type: 'text' };

export const CUSTOMER: Column = {
  key: 'customer',
  label: label('Customer', 'Cliente', 'Cliente', 'Kunde'),
  type: 'reference',
  references: 'customer',
};

export const PROJECT: Column = {
  key: 'project',
  label: label('Project', 'Proyecto', 'Projeto', 'Projekt'),
  type: 'reference',
  references: 'project',
};

export const STATUS: Column = {
  key: 'status',
  label: label('Status', 'Estado', 'Situação', 'Status'),
  type: 'choice',
  required: true,
};

export const GROSS: Column = {
  key: 'gross_amount',
  label: label('Amount', 'Importe', 'Valor', 'Betrag'),
  type: 'money',
  required: true,
};

export const NET: Column = { ...GROSS, key: 'net_amount', label: label('Net', 'Neto', 'Líquido', 'Netto') };

export const TAX: Column = { ...GROSS, key: 'tax_amount', label: label('Tax', 'Impuesto', 'Imposto', 'Steuer') };

export const TAX_RATE: Column = {
  key: 'tax_rate',
  label: label('Tax rate', 'Tipo impositivo', 'Alíquota', 'Steuersatz'),
  type: 'decimal',
  description: 'Fraction, such as 0.19',
  percent: true,
  neverSummed: true,
};

export const TAX_ASSUMED: Column = {
  key: 'tax_assumed',
  label: label('Tax rate assumed', 'Tipo supuesto', 'Alíquota presumida', 'Steuersatz angenommen'),
  type: 'boolean',
  system: true,
};
