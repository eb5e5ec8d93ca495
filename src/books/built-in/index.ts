import type { Table } from '../table.js';
import { invoice, invoiceLine, quote, quoteLine } from './invoices.js';
import { expense, revenue } from './money.js';
import { customer, note, project, task, timeEntry } from './work.js';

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
