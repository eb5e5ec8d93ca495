// The category and tax of a bank line.
import { mendTax, setCategory } from '../../money/index.js';
import { SIDES } from '../names.js';
import type { BankingPart } from '../part.js';
import { listRules, removeRule, rulesCommand, setRule } from './actions.js';
import { learnFromCorrections } from './learn.js';
import { payeeRule } from './table.js';

export const RULES: BankingPart = {
  tables: [payeeRule],
  tableExtensions: SIDES.map((table) => ({ table, hooks: { listeners: [learnFromCorrections(table)] } })),
  commands: [rulesCommand],
  agent: {
    purpose: 'rules on how a payee or category is taxed or counted',
    actions: [setRule, listRules, removeRule, setCategory, mendTax],
  },
};
