import type { ActionCall } from '../../core/actions/action.js';
import type { Command } from '../../core/agent/assistant.js';
import { takeAmount } from '../../core/i18n/amount.js';
import { formatMoney } from '../../core/i18n/format.js';
import { keywords } from '../../core/i18n/keywords.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { TEXTS } from './texts.js';

function entry(table: string, name: Translations, help: Translations): Command {
  return {
    names: keywords(name),
    help,
    read(text, { locale }, { business }) {
      const taken = takeAmount(text, locale, business.currency);
      if (taken.kind === 'none' || (taken.kind === 'amount' && Number(taken.amount) === 0)) return undefined;
      const { currency, rest } = taken;
      const add = (amount: string): ActionCall => ({
        action: `add_${table}`,
        input: { gross_amount: amount, currency, description: rest || null },
      });
      if (taken.kind === 'amount') return add(taken.amount);
      const options = taken.amounts.map((amount) => ({ ...add(amount), title: formatMoney(amount, currency, locale) }));
      return { question: say(locale, TEXTS.questions.whichAmount), options };
    },
  };
}

export const MONEY_COMMANDS: Command[] = [
  entry('expense', TEXTS.commands.expenseName, TEXTS.commands.expense),
  entry('revenue', TEXTS.commands.revenueName, TEXTS.commands.revenue),
];
