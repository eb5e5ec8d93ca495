import type { ActionCall } from '../../core/actions/action.js';
import type { Command, Intent, Offer } from '../../core/agent/assistant.js';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { keywords } from '../../core/i18n/keywords.js';
import { localDay } from '../../core/i18n/region.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { oneLine } from '../../core/tables/display.js';
import { saveWithReceipt } from './actions.js';
import { TEXTS } from './texts.js';
import { type Line, readLines } from './typed-entry.js';

const MAX_QUOTED = 80;

function entry(table: string, name: Translations, help: Translations): Command {
  return {
    names: keywords(name),
    help,
    section: 'entries',
    takesFile: true,
    read(text, { locale, timezone }, { business }, { at, file } = { at: Date.now() }) {
      const lines = readLines(text, { locale, currency: business.currency, today: localDay(new Date(at), timezone) });
      if (lines.every(({ readings }) => readings.length === 0)) return undefined;
      const add = (values: object): ActionCall =>
        file
          ? { action: saveWithReceipt.name, input: { table, values, file_id: file.id } }
          : { action: `add_${table}`, input: values };
      return lines.map((line): Intent => {
        const [first] = line.readings;
        if (first) return line.isSure ? add(first) : whichAmount(line, locale, add);
        return { reply: { text: say(locale, TEXTS.questions.noAmount, { text: oneLine(line.text, MAX_QUOTED) }) } };
      });
    },
  };
}

export function whichAmount(
  { text, readings, mayBeNet }: Line,
  locale: string,
  add: (values: object) => ActionCall,
): Offer {
  const showsDay = new Set(readings.map(({ date }) => date)).size > 1;
  const options = readings.flatMap(({ gross_amount, ...values }) => {
    const money = formatMoney(gross_amount, values.currency, locale);
    const amount = showsDay && values.date ? `${money} ${formatDate(values.date, locale)}` : money;
    const net = {
      ...add({ ...values, net_amount: gross_amount }),
      title: say(locale, TEXTS.questions.plusTax, { amount }),
    };
    return [...(mayBeNet ? [net] : []), { ...add({ ...values, gross_amount }), title: amount }];
  });
  return { question: say(locale, TEXTS.questions.whichAmount, { text: oneLine(text, MAX_QUOTED) }), options };
}

export const MONEY_COMMANDS: Command[] = [
  entry('expense', TEXTS.commands.expenseName, TEXTS.commands.expense),
  entry('revenue', TEXTS.commands.revenueName, TEXTS.commands.revenue),
];
