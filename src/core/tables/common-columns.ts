// Columns that several built-in tables have.

import { TEXTS } from '../texts.js';
import type { Column } from './table.js';

export const NAME: Column = { key: 'name', label: TEXTS.columns.name, type: 'text', required: true };

export const DESCRIPTION: Column = { key: 'description', label: TEXTS.columns.description, type: 'text' };

export const DATE: Column = { key: 'date', label: TEXTS.columns.date, type: 'date', required: true, default: 'today' };

export const DUE_DATE: Column = { key: 'due_date', label: TEXTS.columns.dueDate, type: 'date' };

export const NOTES: Column = { key: 'notes', label: TEXTS.columns.notes, type: 'text' };

export const STATUS: Column = { key: 'status', label: TEXTS.columns.status, type: 'choice', required: true };
