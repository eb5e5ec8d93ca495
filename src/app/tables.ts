import type { Table } from '../core/tables/table.js';
import { invoice, invoiceLine, quote, quoteLine } from '../features/invoices/tables.js';
import { expense, revenue } from '../features/money/tables.js';
import { customer, note, project, task, timeEntry } from '../features/projects/tables.js';

/** A table comes after those it refers to. */
export const BUILT_IN_TABLES: Table[] = [
  customer,
  project,
  invoice,
  invoiceLine,
  quote,
  quoteLine,
  expense,
  revenue,
  task,
  timeEntry,
  note,
];
