// A supplier is a name on bills. One balance needs one spelling, and money must not go to an account that a forger named.
import { sql } from '../../core/db/sql.js';
import { mentions, nameWords } from '../../core/i18n/names.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row } from '../../core/tables/table.js';
import { billTable } from './table.js';

/** Those of the bills that the actor may read, or with `isEveryones` of all. */
export async function supplierNames({ tx, actor, catalog }: BooksContext, isEveryones = false): Promise<string[]> {
  const table = billTable(catalog);
  const rows = await tx.$queryRaw<{ vendor: string }[]>`
    SELECT vendor FROM ${tableName(table)} t WHERE ${isEveryones ? sql`true` : scopeOf(actor, table, 'read', 't')}
    GROUP BY vendor ORDER BY min(id)`;
  return rows.map(({ vendor }) => vendor);
}

/**
 * "Großhandel" is "Grosshandel KG", if that is how its first bill had it. Someone who types a name often shortens it,
 * so theirs may also be a part of the only one that holds it.
 */
export async function usualSpelling(ctx: BooksContext, name: string, isTyped = false): Promise<string> {
  const words = nameWords(name).join('');
  const same = (await supplierNames(ctx, true)).find((known) => words && nameWords(known).join('') === words);
  if (same || !isTyped) return same ?? name;
  const [only = name, other] = (await supplierNames(ctx)).filter((known) => mentions(known, name));
  return other ? name : only;
}

/** An account is trusted if the supplier's first bill named it, or one that has been paid. */
export async function hasNewAccount({ tx, catalog }: BooksContext, bill: Row): Promise<boolean> {
  if (!bill.bank_account) return false;
  const earlier = await tx.$queryRaw<{ accounts: string; isPaid: boolean }[]>`
    SELECT bank_account AS accounts, outstanding_amount <> gross_amount + coalesce(rounding_amount, 0) AND prepaid_amount IS NULL AS "isPaid"
    FROM ${tableName(billTable(catalog))}
    WHERE fold(vendor) = fold(${String(bill.vendor)}) AND bank_account IS NOT NULL ORDER BY id`;
  const trusted = earlier.flatMap(({ accounts, isPaid }, place) => (isPaid || place === 0 ? accountsIn(accounts) : []));
  return trusted.length > 0 && accountsIn(String(bill.bank_account)).some((each) => !trusted.includes(each));
}

/** Commas part several accounts. */
function accountsIn(text: string): string[] {
  return text.split(',').map((account) => account.toUpperCase().replace(/[^A-Z\d]/g, ''));
}
