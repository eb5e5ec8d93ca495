// Everything that a conversation can change, as plain rows, and what differs between two such moments.
import { isDeepStrictEqual } from 'node:util';
import type { Books } from '../../app/books.js';
import { say } from '../../core/i18n/translate.js';
import type { Row, Table } from '../../core/tables/table.js';

/** Rows by table. */
export type Snapshot = Map<string, Row[]>;

export interface Write {
  kind: 'added' | 'changed' | 'deleted';
  /** `new` for a table that did not exist before. */
  table: string;
  /** As it is now, or as it last was. */
  row: Row;
  /** A changed row, before. */
  was?: Row;
}

/** What lives outside the books, under the names that cases use. */
const OTHER_STATE = {
  user: "SELECT id, trim(first_name || ' ' || last_name) AS name, phone, role, active, locale, timezone FROM users",
  invite: 'SELECT code_hash AS id, name, role FROM invites',
  fact: 'SELECT id, text FROM facts',
  reminder: `SELECT id, title, day AS date, to_char(due_at AT TIME ZONE timezone, 'HH24:MI') AS time,
    rule->>'unit' AS repeat FROM schedules`,
  letter: "SELECT id, kind, letter->'blanks'->>'name' AS customer FROM customer_messages",
  accounting: `SELECT id, settings->>'salesBasis' AS sales_basis, settings->>'purchasesBasis' AS purchases_basis,
    settings->>'chart' AS chart FROM accounting_settings`,
  settings: 'SELECT id, currency, tax_rate, timezone, locale FROM business',
  // Without the number format, which the first invoice sets by itself.
  invoice_details: `SELECT id, name, address, tax_id, contact, bank_details, legal_note, payment_days, prices_include_tax,
    postal_code, city, country, iban, bic, account_holder, pix_key, upi_id, tax_exemption FROM issuer`,
};

/** Read in SQL, so that a fault in Kontor's own reading cannot hide one in its writing. */
export async function takeSnapshot(books: Books): Promise<Snapshot> {
  const tables = [...(await books.appContext()).catalog.values()];
  const sources = [...Object.entries(OTHER_STATE), ...tables.map(({ key }) => [key, `SELECT * FROM books."${key}"`])];
  const parts = sources.map(([name, query]) => `SELECT '${name}' AS name, to_json(t)::text AS row FROM (${query}) t`);
  const found = await books.prisma.$queryRawUnsafe<{ name: string; row: string }[]>(parts.join(' UNION ALL '));
  const snapshot: Snapshot = new Map(sources.map(([name = '']) => [name, []]));
  for (const { name, row } of found) snapshot.get(name)?.push(JSON.parse(row));
  for (const table of tables) nameReferences(snapshot, table, tables);
  return snapshot.set('table', tables.map(describe));
}

export function writesBetween(before: Snapshot, after: Snapshot): Write[] {
  return [...after].flatMap(([name, rows]): Write[] => {
    const table = before.has(name) ? name : 'new';
    const old = new Map(before.get(name)?.map((row) => [row.id, row]));
    const kept = new Set(rows.map((row) => row.id));
    const written = rows.flatMap((row): Write[] => {
      const was = old.get(row.id);
      return !was ? [{ kind: 'added', table, row }] : differs(was, row) ? [{ kind: 'changed', table, row, was }] : [];
    });
    const gone = [...old.values()].filter((row) => !kept.has(row.id));
    return [...written, ...gone.map((row): Write => ({ kind: 'deleted', table, row }))];
  });
}

/** A column that is new and empty changes no row, and neither does a new name of a record that it refers to. */
function differs(was: Row, is: Row): boolean {
  return Object.keys(is).some((key) => !(`${key}#` in is) && !isDeepStrictEqual(was[key] ?? null, is[key]));
}

/** A case says `customer: Acme`, so the name takes the id's place, and the id moves to `customer#`. */
function nameReferences(snapshot: Snapshot, table: Table, tables: Table[]): void {
  for (const { key, type, references } of table.columns) {
    if (type !== 'reference' && type !== 'person') continue;
    const title = type === 'person' ? 'name' : tables.find((each) => each.key === references)?.titleColumn;
    const targets = snapshot.get(references ?? 'user') ?? [];
    for (const row of snapshot.get(table.key) ?? []) {
      const id = row[key] ?? null;
      Object.assign(row, { [`${key}#`]: id, [key]: targets.find((each) => each.id === id)?.[title ?? 'id'] ?? id });
    }
  }
}

function describe({ key, label, columns, access, archived = false }: Table): Row {
  const live = columns.filter((column) => !column.archived && !column.system);
  return {
    id: key,
    name: say('en', label),
    columns: live.map((column) => say('en', column.label)).join(', '),
    types: live.map((column) => column.type).join(', '),
    choices: live
      .flatMap((column) => column.options ?? [])
      .flatMap((option) => (option.archived ? [] : say('en', option.label)))
      .join(', '),
    access: JSON.stringify(access),
    archived,
  };
}
