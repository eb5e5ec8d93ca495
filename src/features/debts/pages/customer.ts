// One customer's running balance, and the money that they pay or get back.
import { fillSlot } from '../../../adapters/console/extension.js';
import { button, type Field, form } from '../../../adapters/console/forms.js';
import { at } from '../../../adapters/console/html.js';
import { DEBT_PAYMENTS, paymentFields, paymentIn, requireFilled } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import {
  accountCard,
  backFrom,
  balanceFigures,
  firstOf,
  recordAt,
  recordIn,
} from '../../../adapters/console/money/widgets.js';
import { percentIn } from '../../../adapters/console/numbers.js';
import { idIn, type Page } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { card, columns, link } from '../../../adapters/console/widgets.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { builtInTable } from '../../../core/tables/table.js';
import { payCreditBack, receivePayment, useCredit } from '../actions/payments.js';
import { nameEntry } from '../actions/statement.js';
import { partyBalances } from '../balances.js';
import { openDebts } from '../open.js';
import { statementOf } from '../statement.js';
import { itemOf } from './sales.js';
import { TEXTS } from './texts.js';

export const customerPage: Page = {
  path: '/sales/customers/:id',
  slot: 'customerCards',
  async show(context) {
    const { ctx, actor, say } = context;
    const table = builtInTable(ctx.catalog, 'customer');
    const customer = await recordIn(context, table);
    const party = { side: 'revenue', party: String(customer.id) } as const;
    const [balances, open] = [await partyBalances(ctx, party), await openDebts(ctx, party)];
    const entries = (await statementOf(ctx, party.party)).map((each) => ({
      ...each,
      name: nameEntry(each, actor.locale),
    }));
    // Credit shows as a balance below what is unpaid.
    const withCredit = [...new Set(open.map(({ currency }) => currency))].filter((code) => {
      const unpaid = Exact.sum(...open.flatMap((debt) => (debt.currency === code ? debt.outstanding : [])));
      return unpaid.gt(balances.find(({ currency }) => currency === code)?.balance ?? 0);
    });
    const fields: Field[] = [
      DEBT_PAYMENTS,
      ...paymentFields(
        context,
        [...balances, ...entries].map(({ currency }) => currency),
      ),
      { name: 'tax_rate', label: MONEY.words.taxRate, type: 'number', hint: TEXTS.customer.depositRate },
    ];
    return {
      title: String(customer.name),
      back: backFrom(context, table, { label: say(TEXTS.sales.title), href: at(['sales']) }),
      tools: [
        await fillSlot(context, 'customerButtons'),
        withCredit.map((key) => button(`${say(TEXTS.customer.useCredit)} (${key})`, { intent: 'credit', key })),
        link(say(MONEY.words.edit), recordAt(table, customer.id), 'button'),
      ],
      body: [
        balanceFigures(context, TEXTS.customer.owes, balances),
        columns(
          [
            open.length > 0 &&
              card(
                say(TEXTS.sales.open),
                firstOf(context, open, (debt) => itemOf(context, debt)),
              ),
            accountCard(context, ['sales', 'customers', party.party], entries),
          ],
          [
            card(say(MONEY.payments.book), form(context, { intent: 'pay', fields, submit: FRAME.buttons.save })),
            await fillSlot(context, 'customerCards'),
          ],
        ),
      ],
    };
  },
  forms: {
    pay(context) {
      const { form, params, perform } = context;
      const input = { ...paymentIn(context), customer: `#${idIn(params.id)}` };
      if (form.kind === 'refund') return perform(payCreditBack.name, input);
      const isDeposit = form.kind === 'deposit';
      if (isDeposit) requireFilled(context, 'amount');
      return perform(receivePayment.name, {
        ...input,
        is_deposit: isDeposit,
        tax_rate: percentIn(context, 'tax_rate'),
      });
    },
    credit: ({ perform, params, form }) =>
      perform(useCredit.name, { customer: `#${idIn(params.id)}`, currency: form.key }),
  },
};
