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

export const STATUS: Column = {
  key: 'status',
  label: phrase('Status', 'Estado', 'Situação', 'Status'),
  type: 'choice',
  required: true,
};
