// Correcting the record of a bank line makes a rule for its payee.
import { Exact } from '../../../core/i18n/numerals.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import type { WriteContext } from '../../../core/tables/context.js';
import type { RecordListener } from '../../../core/tables/hooks.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { assumedRate } from '../../money/index.js';
import { lineTable, linkKey, links, type Side } from '../names.js';
import { type Named, payeeOf, payeeWords } from './payee.js';
import { saveRule, type Verdict } from './store.js';
import { ruleTable } from './table.js';

export function learnFromCorrections(side: Side): RecordListener {
  return {
    async beforeWrite(ctx, table, values, before) {
      const lineId = before?.[linkKey(table, 'bank_line')];
      // A member's correction changes their record and no more.
      if (!before || !lineId || rowScopeOf(ctx.actor, ruleTable(ctx.catalog), 'write') !== 'all') return undefined;
      const after = { ...before, ...values };
      const isMarked = before[linkKey(table, 'needs_review')] === 'category';
      const setsCategory = Boolean(values.category) && (isMarked || after.category !== before.category);
      const taxRate = correctedRate(ctx, table, before, after);
      if (!setsCategory && taxRate === undefined) return undefined;

      const [line] = await ctx.tx.$queryRaw<(Named & { amount: string })[]>`
        SELECT party, text, amount::text FROM ${tableName(lineTable(ctx.catalog))} WHERE id = ${lineId}::bigint`;
      const payee = line && isWholeLine(side, line.amount, after) ? payeeOf(line) : '';
      const category = after.category?.toString();
      if (payeeWords(payee).length > 0) await saveRule(ctx, side, payee, { category, taxRate });
      return isMarked && setsCategory ? links(table, { needs_review: null }) : undefined;
    },
  };
}

/** Undefined when no single rate was stated anew. Null for the category's own, which needs no rule. */
function correctedRate(ctx: WriteContext, table: Table, before: Row, after: Row): Verdict['taxRate'] {
  if (after.tax_assumed || after.tax_rate === null) return undefined;
  const rate = new Exact(String(after.tax_rate));
  if (!before.tax_assumed && before.tax_rate !== null && rate.eq(String(before.tax_rate))) return undefined;
  return rate.eq(assumedRate(ctx, table, after.category)) ? null : rate.toFixed();
}

/** A part of a split line, or a refund, says nothing about the payee's next payment. */
function isWholeLine(side: Side, amount: string, record: Row): boolean {
  const gross = new Exact(String(record.gross_amount));
  return gross.gt(0) && gross.eq(side === 'expense' ? new Exact(amount).neg() : amount);
}
