// What suppliers are owed, and each one's running balance.
import { fillSlot } from '../../../adapters/console/extension.js';
import { field, form } from '../../../adapters/console/forms.js';
import { at, type Html, html } from '../../../adapters/console/html.js';
import { DEBT_PAYMENTS, paymentFields, paymentIn } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import {
  accountCard,
  amountAtEnd,
  balanceFigures,
  debtItem,
  firstOf,
  money,
} from '../../../adapters/console/money/widgets.js';
import type { Page, PageContext, View } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { card, columns, link } from '../../../adapters/console/widgets.js';
import { Refusal } from '../../../core/refusal.js';
import { nameEntry, type OpenDebt, openDebts, partyBalances, statementOf } from '../../debts/index.js';
import { payDeposit } from '../deposit.js';
import { payBill } from '../pay.js';
import { supplierNames, usualSpelling } from '../suppliers.js';
import { billTable } from '../table.js';
import { TEXTS } from './texts.js';

export const billsPage: Page = {
  path: '/bills',
  async show(context) {
    const { ctx, say } = context;
    const balances = firstOf(context, await partyBalances(ctx, { side: 'expense' }), ({ name, balance, currency }) => ({
      title: name,
      href: supplierAt(name),
      end: amountAtEnd(money(context, balance, currency)),
    }));
    const search = html`<form class="filters" action="${at(['bills', 'supplier'])}">
      ${field(context, 'supplier', { name: 'name', label: MONEY.words.name, required: true })}
      <button>${say(TEXTS.bills.show)}</button></form>`;
    return {
      title: say(TEXTS.bills.title),
      tools: [
        newButtons(context),
        link(say(TEXTS.bills.newExpense), at(['books', 'expense', 'new']), 'button'),
        await fillSlot(context, 'billsButtons'),
      ],
      body: columns(await openCard(context), [
        card(say(TEXTS.bills.suppliers), balances),
        card(say(TEXTS.bills.find), search),
      ]),
    };
  },
};

/** A supplier is only a name, so any name has an account. */
export const supplierPage: Page = {
  path: '/bills/supplier',
  async show(context) {
    const { ctx, actor, say } = context;
    const name = await supplierIn(context);
    const balances = await partyBalances(ctx, { side: 'expense', party: name });
    const entries = (await statementOf(ctx, name, 'expense')).map((each) => ({
      ...each,
      name: nameEntry(each, actor.locale),
    }));
    const fields = [
      DEBT_PAYMENTS,
      ...paymentFields(
        context,
        [...balances, ...entries].map(({ currency }) => currency),
      ),
    ];
    return {
      title: name,
      back: backToBills(context),
      tools: newButtons(context, name),
      body: [
        balanceFigures(context, TEXTS.supplier.owed, balances),
        columns(
          [await openCard(context, name), accountCard(context, ['bills', 'supplier'], entries)],
          card(say(MONEY.payments.book), form(context, { intent: 'pay', fields, submit: FRAME.buttons.save })),
        ),
      ],
    };
  },
  forms: {
    async pay(context) {
      const { kind } = context.form;
      const input = { ...paymentIn(context), supplier: await supplierIn(context), is_refund: kind === 'refund' };
      // Without a bill of theirs, the name alone could be taken for another supplier's.
      const isBilled = (await supplierNames(context.ctx)).includes(input.supplier);
      return context.perform((isBilled && kind !== 'deposit' ? payBill : payDeposit).name, input);
    },
  },
};

export function supplierAt(name: string): string {
  return at(['bills', 'supplier'], { name });
}

export function backToBills({ say }: PageContext): View['back'] {
  return { label: say(TEXTS.bills.title), href: at(['bills']) };
}

function supplierIn({ ctx, query, say }: PageContext): Promise<string> {
  const name = query.name?.trim();
  if (!name) throw new Refusal('not_found', say(MONEY.words.missing));
  return usualSpelling(ctx, name);
}

function newButtons({ say }: PageContext, vendor?: string): Html[] {
  return [
    link(say(TEXTS.bills.newBill), at(['bills', 'new'], { vendor }), 'button main'),
    link(say(TEXTS.bills.newCreditNote), at(['bills', 'new'], { vendor, kind: 'credit' }), 'button'),
  ];
}

/** The longest due first, and then the credit notes. */
async function openCard(context: PageContext, party?: string): Promise<Html> {
  const { ctx, say } = context;
  const dueOn = ({ dueDate, date }: OpenDebt): string => dueDate ?? date;
  const unpaid = (await openDebts(ctx, { side: 'expense', party })).sort((a, b) => dueOn(a).localeCompare(dueOn(b)));
  const open = [...unpaid, ...(await openDebts(ctx, { side: 'expense', party, isCredit: true }))];
  return card(
    say(TEXTS.bills.open),
    firstOf(context, open, (debt) => debtItem(context, debt, at(['bills', 'records', debt.id]))),
    !party && link(say(MONEY.words.all), at(['books', billTable(ctx.catalog).key]), 'button'),
  );
}
