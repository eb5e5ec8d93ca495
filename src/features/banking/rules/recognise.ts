// "Shell 60" needs no model when a rule says what Shell is.
import type { Recogniser } from '../../../core/agent/assistant.js';
import { isPlainCategory, openMoneyTables, readPlainWords } from '../../money/index.js';
import { plainWords } from './payee.js';
import { readRules } from './store.js';

/** The words must be the payee's name and no more: "Shell refund 60" is something else. */
export const recogniseByRule: Recogniser = async (ctx, text) => {
  const entry = readPlainWords(ctx, text);
  const name = entry && plainWords(entry.description).join();
  if (!name) return undefined;
  const [rule, rival] = (await readRules(ctx)).filter(({ payee }) => plainWords(payee).join() === name);
  // Money from a party may be the payment of what they owe.
  const table = rule?.side === 'expense' && openMoneyTables(ctx).find(({ key }) => key === rule.side);
  if (!table || rival || !isPlainCategory(table, rule.category)) return undefined;
  const input = { ...entry, vendor: entry.description, category: rule.category, tax_rate: rule.taxRate };
  return { action: `add_${table.key}`, input };
};
