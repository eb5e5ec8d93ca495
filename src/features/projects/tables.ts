import { DATE, DESCRIPTION, DUE_DATE, NAME, NOTES, STATUS } from '../../core/tables/common-columns.js';
import { defineTable, PERSONAL, SHARED } from '../../core/tables/define.js';
import type { Column } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { TEXTS } from './texts.js';

export const PROJECT: Column = {
  key: 'project',
  label: TEXTS.columns.project,
  type: 'reference',
  references: 'project',
};

const OPEN_OR_DONE = {
  ...STATUS,
  default: 'open',
  options: [
    { key: 'open', label: TEXTS.statuses.open },
    { key: 'done', label: TEXTS.statuses.done },
  ],
};

export const project = defineTable({
  key: 'project',
  label: PROJECT.label,
  description: 'Jobs that money, time and tasks belong to',
  builtIn: true,
  titleColumn: 'name',
  dateColumn: 'created_at',
  access: SHARED,
  columns: [NAME, CUSTOMER, OPEN_OR_DONE, DUE_DATE, NOTES],
});

export const task = defineTable({
  key: 'task',
  label: TEXTS.tables.task,
  description: 'Things to do',
  builtIn: true,
  titleColumn: 'title',
  dateColumn: 'due_date',
  access: SHARED,
  columns: [
    { key: 'title', label: TEXTS.columns.title, type: 'text', required: true },
    { key: 'assignee', label: TEXTS.columns.assignee, type: 'person' },
    DUE_DATE,
    OPEN_OR_DONE,
    PROJECT,
    NOTES,
  ],
});

export const timeEntry = defineTable({
  key: 'time_entry',
  label: TEXTS.tables.timeEntry,
  description: 'Hours worked',
  builtIn: true,
  titleColumn: 'description',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [
    DESCRIPTION,
    { key: 'hours', label: TEXTS.columns.hours, type: 'decimal', unit: 'h', required: true },
    DATE,
    PROJECT,
    CUSTOMER,
  ],
});

export const note = defineTable({
  key: 'note',
  label: TEXTS.tables.note,
  description: 'Free notes',
  builtIn: true,
  titleColumn: 'text',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [{ key: 'text', label: TEXTS.columns.text, type: 'text', required: true }, DATE, PROJECT, CUSTOMER],
});
