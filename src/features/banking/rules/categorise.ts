import type { AsyncServices } from '../../../core/actions/action.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { builtInTable, type Table } from '../../../core/tables/table.js';
import money, { assumedRate, categoriesOf, OWN_TRANSFER } from '../../money/index.js';
import { readAccounts } from '../accounts/account.js';
import { isSameAccountNumber, type StatementLine } from '../statement.js';
import { payeeOf } from './payee.js';
import { proposeCategories, type SidedLine } from './propose.js';
import { readRules, ruleFinder } from './store.js';
import { type Reading, readWording } from './wording.js';

export interface Categorised {
  /** A key among the categories of expense for money out, and of revenue for money in. */
  category?: string;
  /** Only where a rule states it. Otherwise the category's own rate is assumed. */
  taxRate?: string;
  /** A record from a line that is not sure is marked for review. */
  isSure: boolean;
  /** For a transfer, the kind of the other account, where the line tells: `cash` for a withdrawal or a deposit. */
  otherKind?: string;
}

/**
 * One result for each line, in order. It writes nothing and runs outside any transaction. An import calls it without
 * `ask` for all new lines, and once more with it for those that are about to be booked unsure.
 */
export async function categorise(
  ctx: BooksContext,
  lines: StatementLine[],
  ask?: AsyncServices['ask'],
): Promise<Categorised[]> {
  const accounts = await readAccounts(ctx);
  const ruleFor = ruleFinder(await readRules(ctx));
  const tables = { expense: builtInTable(ctx.catalog, 'expense'), revenue: builtInTable(ctx.catalog, 'revenue') };

  function decide(line: SidedLine): Categorised {
    const { side, partyAccount } = line;
    const rule = ruleFor(side, payeeOf(line));
    const taxRate = rule.taxRate ?? undefined;
    const own = partyAccount && accounts.find(({ number }) => isSameAccountNumber(number, partyAccount));
    const read: Reading | undefined = own ? { category: OWN_TRANSFER.key } : readWording(side, line);
    const otherKind = read?.otherKind;
    if (rule.category && isOffered(tables[side], rule.category)) {
      return { category: rule.category, taxRate, isSure: true, otherKind };
    }
    if (!read) return { taxRate, isSure: false };
    const { category, doubt } = read;
    const isTaxKnown = taxRate !== undefined || Number(assumedRate(ctx, tables[side], category)) === 0;
    const isSure = (!doubt || (doubt === 'tax' && isTaxKnown)) && !isOwnersChoice(tables[side], category);
    return { category, taxRate, isSure, otherKind };
  }

  const sided = lines.map(
    (line): SidedLine => ({ ...line, side: line.amount.startsWith('-') ? 'expense' : 'revenue' }),
  );
  const decided = sided.map((line) => ({ line, result: decide(line) }));
  if (ask) {
    const open = decided.filter(({ result }) => !result.category);
    const proposed = await proposeCategories(
      ctx,
      open.map(({ line }) => line),
      ask,
    );
    for (const [place, { result }] of open.entries()) result.category = proposed[place];
  }
  return decided.map(({ result }) => result);
}

function isOffered(table: Table, category: string): boolean {
  return categoriesOf(table).some(({ key, archived }) => key === category && !archived);
}

/** An owner may have had a `loan` before Kontor did. Until they say how it counts, it may mean something else. */
function isOwnersChoice(table: Table, category: string): boolean {
  const hasSettings = (of?: Table): boolean =>
    Boolean(of && categoriesOf(of).find(({ key }) => key === category)?.settings);
  return hasSettings(money.tables.find(({ key }) => key === table.key)) && !hasSettings(table);
}
