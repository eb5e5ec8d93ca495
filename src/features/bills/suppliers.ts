// A supplier is a name on bills. One balance needs one spelling, and money must not go to an account that a forger named.
import { MAX_ALTERNATIVES } from '../../core/actions/proposals.js';
import { sql } from '../../core/db/sql.js';
import { mentions, nameWords } from '../../core/i18n/names.js';
import { say } from '../../core/i18n/translate.js';
import { pick } from '../../core/question.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import type { Row } from '../../core/tables/table.js';
import { billTable } from './table.js';
import { TEXTS } from './texts.js';

/** The last answer is for a new supplier. */
const MAX_OFFERED = MAX_ALTERNATIVES - 1;

/** Those of the bills that the actor may read, or with `isEveryones` of all. */
export async function supplierNames({ tx, actor, catalog }: BooksContext, isEveryones = false): Promise<string[]> {
  const table = billTable(catalog);
  const rows = await tx.$queryRaw<{ vendor: string }[]>`
    SELECT vendor FROM ${tableName(table)} t WHERE ${isEveryones ? sql`true` : scopeOf(actor, table, 'read', 't')}
    GROUP BY vendor ORDER BY min(id)`;
  return rows.map(({ vendor }) => vendor);
}

/** "Großhandel" is "Grosshandel KG", if that is how its first bill had it. */
export async function usualSpelling(ctx: BooksContext, name: string): Promise<string> {
  return (await knownAs(ctx, name)) ?? name;
}

async function knownAs(ctx: BooksContext, name: string): Promise<string | undefined> {
  const words = nameWords(name).join('');
  return (await supplierNames(ctx, true)).find((known) => words && nameWords(known).join('') === words);
}

/** People shorten a name when they type it. Only they know whether "Timber" is "Timber Two", so they are asked. */
export async function supplierMeant(ctx: WriteContext, name: string): Promise<string> {
  const known = await knownAs(ctx, name);
  if (known || ctx.actor.kind === 'key') return known ?? name;
  const longer = (await supplierNames(ctx)).filter((each) => mentions(each, name)).slice(0, MAX_OFFERED);
  if (longer.length === 0) return name;
  const { locale } = ctx.actor;
  return pick(ctx, { key: 'supplier', label: say(locale, TEXTS.suppliers.label) }, [
    ...longer.map((each) => ({ id: each, title: each })),
    { id: name, title: say(locale, TEXTS.suppliers.another), description: name },
  ]);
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
