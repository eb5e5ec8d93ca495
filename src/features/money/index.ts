// Expenses and revenue, with their tax.
import type { Feature } from '../../app/feature.js';
import { attachReceipt, saveWithReceipt } from './actions.js';
import { MONEY_COMMANDS } from './commands.js';
import { QUERY_EXAMPLES } from './examples.js';
import { mendCommand, mendTax } from './mend.js';
import { PLAIN_ENTRIES } from './plain-entries.js';
import { recogniseEntry } from './plain-words.js';
import { MONEY_ROUTES } from './routes.js';
import { setCategory } from './set-category.js';
import { expense, revenue } from './tables.js';

export { TAX_CARD } from './card.js';
export { categoriesOf, categorySettings, OWN_TRANSFER, outsideProfit, PRIVATE, withoutTax } from './categories.js';
export { CLOSED_STATE, closedThrough, isLockable, isOpenDay } from './closed.js';
export * from './columns.js';
export { QUERY_EXAMPLES } from './examples.js';
export { addsUp, MONEY_HOOKS, NEARBY_DAYS, rateIsFraction } from './hooks.js';
export { applyRate, mendTax, offerToMend } from './mend.js';
export { isPlainCategory, openMoneyTables, readPlainWords } from './plain-words.js';
export { categoryNamed, describeRate, parseRate, setCategory } from './set-category.js';
export { assumedRate, settleTax, usualRate } from './settle.js';
export { isMoneyTable, moneyColumns, moneyTables } from './tables.js';
export { type Known, round, splitInProportion, splitTax, type TaxPart } from './tax.js';

export default {
  tables: [expense, revenue],
  actions: [attachReceipt, saveWithReceipt, setCategory, mendTax],
  agentExtensions: [{ agent: 'analyst', instructions: QUERY_EXAMPLES }],
  commands: [...MONEY_COMMANDS, mendCommand],
  plainEntries: PLAIN_ENTRIES,
  recogniser: recogniseEntry,
  queryExamples: QUERY_EXAMPLES,
  routes: MONEY_ROUTES,
} satisfies Feature;
