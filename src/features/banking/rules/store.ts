import { queryPrepared } from '../../../core/db/prepared.js';
import { sql } from '../../../core/db/sql.js';
import type { BooksContext, WriteContext } from '../../../core/tables/context.js';
import { addRecord, changeRecord, deleteRecord, lockRecord } from '../../../core/tables/records.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Side } from '../names.js';
import { covers, payeeWords } from './payee.js';
import { ruleTable } from './table.js';

export interface Rule {
  id: number;
  payee: string;
  side: Side;
  category: string | null;
  /** Null leaves the tax to the category. */
  taxRate: string | null;
}

export type Verdict = Partial<Pick<Rule, 'category' | 'taxRate'>>;

/** All of them, whatever the actor may read, and the newest first. */
export async function readRules({ tx, catalog }: BooksContext): Promise<Rule[]> {
  const table = ruleTable(catalog);
  if (table.archived) return [];
  return queryPrepared(
    tx,
    sql`
    SELECT id::int, payee, side, category, tax_rate::text AS "taxRate" FROM ${tableName(table)} ORDER BY id DESC`,
  );
}

/** Of several rules that cover a payee, the one with the fullest name goes first. */
export function ruleFinder(rules: Rule[]): (side: Side, payee: string) => Verdict {
  const byFirstWord = new Map<string | undefined, (Rule & { name: string[] })[]>();
  for (const rule of rules) {
    const name = payeeWords(rule.payee);
    byFirstWord.set(name[0], [...(byFirstWord.get(name[0]) ?? []), { ...rule, name }]);
  }
  return (side, payee) => {
    const words = payeeWords(payee);
    const found = words
      .flatMap((each) => byFirstWord.get(each) ?? [])
      .filter((rule) => rule.side === side && covers(rule.name, words))
      .sort((a, b) => b.name.length - a.name.length || b.id - a.id);
    return {
      category: found.find(({ category }) => category)?.category,
      taxRate: found.find(({ taxRate }) => taxRate)?.taxRate,
    };
  };
}

/** Adds a rule, or changes the payee's. What `verdict` leaves out stays, and a rule that would say nothing goes. */
export async function saveRule(ctx: WriteContext, side: Side, payee: string, verdict: Verdict): Promise<Verdict> {
  const table = ruleTable(ctx.catalog);
  const name = payeeWords(payee).join();
  const old = (await readRules(ctx)).find((rule) => rule.side === side && payeeWords(rule.payee).join() === name);
  const { category = old?.category ?? null, taxRate = old?.taxRate ?? null } = verdict;
  const values = { category, tax_rate: taxRate };
  const isEmpty = category === null && taxRate === null;
  if (old) {
    const row = await lockRecord(ctx, table, String(old.id));
    await (isEmpty ? deleteRecord(ctx, table, row) : changeRecord(ctx, table, row, values));
  } else if (!isEmpty) await addRecord(ctx, table, { values: { ...values, payee, side } });
  return { category, taxRate };
}
