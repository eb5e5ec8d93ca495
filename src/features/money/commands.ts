import type { ActionCall } from '../../core/actions/action.js';
import type { Command } from '../../core/agent/assistant.js';
import { takeAmount } from '../../core/i18n/amount.js';
import { formatMoney } from '../../core/i18n/format.js';
import { type Phrase, phrase, say } from '../../core/i18n/phrase.js';

const WHICH_AMOUNT = phrase(
  'Which amount do you mean?',
  '¿Qué importe quieres decir?',
  'Qual valor você quis dizer?',
  'Welchen Betrag meinst du?',
);

function entry(table: string, names: string[], help: Phrase): Command {
  return {
    names,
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
      return { question: say(locale, WHICH_AMOUNT), options };
    },
  };
}

export const MONEY_COMMANDS: Command[] = [
  entry(
    'expense',
    ['expense', 'gasto', 'despesa', 'ausgabe'],
    phrase(
      '/expense 12.50 lunch – money paid out',
      '/expense 12,50 comida – un gasto',
      '/expense 12,50 almoço – uma despesa',
      '/expense 12,50 Mittagessen – eine Ausgabe',
    ),
  ),
  entry(
    'revenue',
    ['revenue', 'ingreso', 'receita', 'einnahme'],
    phrase(
      '/revenue 900 workshop – money received',
      '/revenue 900 taller – un ingreso',
      '/revenue 900 oficina – uma receita',
      '/revenue 900 Workshop – eine Einnahme',
    ),
  ),
];
