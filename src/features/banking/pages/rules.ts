// The rules that give a payee's lines their category and tax.
import { button, type Field, form } from '../../../adapters/console/forms.js';
import { at } from '../../../adapters/console/html.js';
import { optionsOf, requireFilled } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { firstOf, recordAt } from '../../../adapters/console/money/widgets.js';
import { percentIn } from '../../../adapters/console/numbers.js';
import { idIn, type Page } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { card, columns, dotted, link } from '../../../adapters/console/widgets.js';
import { builtInTable } from '../../../core/tables/table.js';
import { describeRate } from '../../money/index.js';
import { SIDES } from '../names.js';
import { removeRule, setRule } from '../rules/actions.js';
import { readRules } from '../rules/store.js';
import { ruleTable } from '../rules/table.js';
import { TEXTS as RULES } from '../rules/texts.js';
import { categoryName } from '../statements/describe.js';
import { backToBank } from './standing.js';
import { TEXTS } from './texts.js';

const DIRECTIONS = { expense: RULES.table.moneyOut, revenue: RULES.table.moneyIn };

export const rulesPage: Page = {
  path: '/bank/rules',
  async show(context) {
    const { ctx, actor, say } = context;
    const table = ruleTable(ctx.catalog);
    const rules = firstOf(context, await readRules(ctx), ({ id, payee, side, category, taxRate }) => ({
      title: payee,
      href: recordAt(table, id),
      detail: dotted(
        say(DIRECTIONS[side]),
        categoryName(ctx, side, category),
        taxRate && describeRate(actor.locale, taxRate),
      ),
      end: button(say(TEXTS.rules.remove), { intent: 'remove', key: id }, 'danger'),
    }));
    // A category says the direction too, since each has its own.
    const options = SIDES.flatMap((side) =>
      optionsOf(builtInTable(ctx.catalog, side), 'category').map(([key, label]): [string, string] => [
        `${side} ${key}`,
        `${say(DIRECTIONS[side])}: ${say(label)}`,
      ]),
    );
    const fields: Field[] = [
      { name: 'payee', label: RULES.table.payee, required: true, isWide: true },
      { name: 'category', label: MONEY.words.category, options: [['', ''], ...options], required: true, isWide: true },
      { name: 'tax_rate', label: MONEY.words.taxRate, type: 'number', hint: TEXTS.rules.taxHint },
    ];
    return {
      title: say(TEXTS.rules.title),
      about: say(TEXTS.rules.about),
      back: backToBank(context),
      body: columns(
        card(say(TEXTS.rules.title), rules, link(say(MONEY.words.all), at(['books', table.key]), 'button')),
        card(say(TEXTS.rules.add), form(context, { intent: 'add', fields, submit: FRAME.buttons.add })),
      ),
    };
  },
  forms: {
    add(context) {
      const payee = requireFilled(context, 'payee');
      const [side, category] = requireFilled(context, 'category').split(' ');
      return context.perform(setRule.name, { payee, side, category, tax_rate: percentIn(context, 'tax_rate') });
    },
    remove: ({ perform, form }) => perform(removeRule.name, { id: idIn(form.key) }),
  },
};
