// Rules are records, so that they have a history, and undo takes one back with the correction that made it.
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { defineTable } from '../../../core/tables/define.js';
import type { RecordOptions } from '../../../core/tables/hooks.js';
import { builtInTable, type Catalog, type Row, type Table } from '../../../core/tables/table.js';
import { categoryNamed, rateIsFraction, TAX_RATE } from '../../money/index.js';
import { payeeWords } from './payee.js';
import { TEXTS } from './texts.js';

export const payeeRule = defineTable({
  key: 'payee_rule',
  label: TEXTS.table.name,
  description: 'For bank lines',
  builtIn: true,
  hooks: { settle: checkRule, essential: ['payee', 'side', 'category', 'tax_rate'], guards: [rateIsFraction] },
  titleColumn: 'payee',
  access: { member: { read: 'none', write: 'none' }, viewer: { read: 'all', write: 'none' } },
  columns: [
    { key: 'payee', label: TEXTS.table.payee, type: 'text', required: true },
    {
      key: 'side',
      label: TEXTS.table.side,
      type: 'choice',
      required: true,
      default: 'expense',
      options: [
        { key: 'expense', label: TEXTS.table.moneyOut },
        { key: 'revenue', label: TEXTS.table.moneyIn },
      ],
    },
    // No choice, because the categories depend on the side and the admin adds to them.
    { key: 'category', label: TEXTS.table.category, type: 'text' },
    TAX_RATE,
  ],
});

export function ruleTable(catalog: Catalog): Table {
  return builtInTable(catalog, payeeRule.key);
}

function checkRule({ catalog, actor }: BooksContext, _table: Table, given: Row, { before }: RecordOptions): Row {
  const { payee, side, category } = { ...before, ...given };
  if (payee && payeeWords(String(payee)).length === 0) {
    throw Refusal.plain('invalid', say(actor.locale, TEXTS.rules.namesNobody), 'payee');
  }
  if (!category || !side) return { ...given };
  return { ...given, category: categoryNamed(builtInTable(catalog, String(side)), String(category)).key };
}
