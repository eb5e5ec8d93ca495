import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { accountTable } from '../names.js';

export interface Account {
  id: number;
  name: string;
  kind: string;
  currency: string;
  openingBalance: string | null;
  openingDate: string | null;
  number: string | null;
}

/** All of them, whatever the actor may read. */
export function readAccounts({ tx, catalog }: BooksContext): Promise<Account[]> {
  return tx.$queryRaw`
    SELECT id::int, name, kind, currency, number, opening_balance::text AS "openingBalance",
      opening_date::text AS "openingDate"
    FROM ${tableName(accountTable(catalog))} ORDER BY id`;
}
