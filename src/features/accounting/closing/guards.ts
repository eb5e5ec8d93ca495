// What the database locks in a closed period, table by table. The triggers' functions are in the migration `closing`.

import { literal, raw, sql } from '../../../core/db/sql.js';
import type { Guard, GuardNames } from '../../../core/tables/guards.js';
import type { TableExtension } from '../../../core/tables/hooks.js';
import { CLOSED_STATE } from '../../money/index.js';
import { TEXTS } from '../texts.js';
import { lateEntries } from './late.js';

/** Columns are named by identity. */
interface Lock {
  /** In SQL, the day of the row `r`. It is null for a row that is no part of the books. */
  day?: string;
  /** These may still change. */
  free?: string[];
  /** These may still be filled, each only along with the column that it names. */
  gains?: Record<string, string>;
}

const EVENTS = {
  insert: ['AFTER INSERT', 'REFERENCING NEW TABLE AS new_rows'],
  update: ['AFTER UPDATE', 'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows'],
  delete: ['AFTER DELETE', 'REFERENCING OLD TABLE AS old_rows'],
  truncate: ['BEFORE TRUNCATE', ''],
} as const;
type Event = keyof typeof EVENTS;

const RECORD: Lock = {
  free: ['owner_id', 'needs_review'],
  gains: { receipt: 'receipt', bank_line: 'bank_line', money_account: 'bank_line' },
};
const DEBT: Lock = { free: ['owner_id', 'outstanding_amount'] };

/** An opening balance without a date is from before everything. */
function openingDay(row: string): string {
  return `coalesce(${row}.opening_date, CASE WHEN ${row}.opening_balance IS NOT NULL THEN date '-infinity' END)`;
}

const keepsOpening: Guard = {
  type: 'trigger',
  name: 'closed_on_update',
  definition({ table }) {
    const changes = ['opening_balance', 'opening_date', 'currency', 'kind'].map(
      (column) => `OLD.${column} IS DISTINCT FROM NEW.${column}`,
    );
    const isClosed = `least(${openingDay('OLD')}, ${openingDay('NEW')}) <= public.closed_through()`;
    return sql`BEFORE UPDATE ON ${table} FOR EACH ROW
      WHEN (${raw(`(${changes.join(' OR ')}) AND ${isClosed}`)}) EXECUTE FUNCTION public.refuse_closed()`;
  },
};

const notesLastClosedDay: Guard = {
  type: 'trigger',
  name: 'closed_before_insert',
  definition: ({ table }) =>
    sql`BEFORE INSERT ON ${table} FOR EACH STATEMENT EXECUTE FUNCTION public.note_closed_through()`,
};

/** A line that waits for a verdict, or is the final form of an earlier one, moves no money by itself. */
const lineNeedsRecord: Guard = {
  type: 'constraint trigger',
  name: 'closed_on_insert',
  definition({ table, otherTable, otherColumn }) {
    const records = ['expense', 'revenue'].map(
      (side) => `SELECT FROM ${otherTable(side).sql} WHERE ${otherColumn(side, 'bank_line').sql} = $1`,
    );
    return sql`AFTER INSERT ON ${table} INITIALLY DEFERRED FOR EACH ROW
      WHEN (NOT NEW.held_back AND NEW.replaces IS NULL AND NEW.date <= current_setting('kontor.closed_through')::date)
      EXECUTE FUNCTION public.require_record_of_line(${literal(records.join(' UNION ALL '))})`;
  },
};

export const LOCKED_TABLES: TableExtension[] = [
  entries('expense', { ...RECORD, gains: { ...RECORD.gains, recurrence: 'recurrence' } }),
  entries('revenue', { ...RECORD, gains: { ...RECORD.gains, transfer: 'transfer' } }),
  entries('credit_sale', DEBT),
  entries('supplier_bill', { ...DEBT, gains: { receipt: 'receipt' } }),
  locked(
    'invoice',
    triggers({ day: "CASE WHEN status <> 'draft' THEN date END", free: ['owner_id', 'status', 'outstanding_amount'] }),
  ),
  // These two have triggers of their own against the other events.
  locked(
    'invoice_line',
    triggers({ day: "(SELECT date FROM books.invoice WHERE id = r.invoice AND status <> 'draft')" }, ['truncate']),
  ),
  locked('bank_line', [notesLastClosedDay, lineNeedsRecord, ...triggers({}, ['delete', 'truncate'])]),
  locked('money_account', [
    keepsOpening,
    ...triggers({ day: `CASE WHEN opening_balance <> 0 THEN ${openingDay('r')} END` }, [
      'insert',
      'delete',
      'truncate',
    ]),
  ]),
];

function locked(table: string, guards: Guard[]): TableExtension {
  return { table, hooks: { guards, refusals: { [CLOSED_STATE]: TEXTS.closed.locked } } };
}

/** A table that people add to, and so may come to too late. */
function entries(table: string, lock: Lock): TableExtension {
  return { table, hooks: { ...locked(table, triggers(lock)).hooks, listeners: [lateEntries] } };
}

function triggers(lock: Lock, events = Object.keys(EVENTS) as Event[]): Guard[] {
  const { day = 'date', free = [], gains = {} } = lock;
  return events.map((event) => ({
    type: 'trigger',
    name: `closed_on_${event}`,
    definition({ table, column }: GuardNames) {
      const [when, rows] = EVENTS[event];
      // A quoted name reads the same in an array and in JSON.
      const quoted = (identity: string): string => column(identity).sql;
      const pairs = Object.entries(gains).map((pair) => pair.map(quoted).join(':'));
      return sql`${raw(when)} ON ${table} ${raw(rows)} FOR EACH STATEMENT EXECUTE FUNCTION
        public.protect_closed(${literal(day)}, ${literal(`{${free.map(quoted)}}`)}, ${literal(`{${pairs}}`)})`;
    },
  }));
}
