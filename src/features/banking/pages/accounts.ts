// The accounts with their balances, a new one with its opening balance, and moving money between them.
import { fillSlot } from '../../../adapters/console/extension.js';
import { type Field, form } from '../../../adapters/console/forms.js';
import { at, html } from '../../../adapters/console/html.js';
import { dateField, moneyIn, optionsOf, requireFilled } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { amountAtEnd, money } from '../../../adapters/console/money/widgets.js';
import type { Page, PageContext } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { badge, card, columns, dotted, type Item, link, list } from '../../../adapters/console/widgets.js';
import { fold } from '../../../core/i18n/fold.js';
import { isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { CURRENCY } from '../../../core/tables/define.js';
import { readAccounts } from '../accounts/account.js';
import { stateBalance, transferMoney } from '../accounts/actions.js';
import { movedByAccount } from '../accounts/balance.js';
import { KIND } from '../accounts/table.js';
import { accountTable } from '../names.js';
import { countItems } from '../review/items.js';
import { TEXTS as BANKING } from '../texts.js';
import { backToBank, describeStanding, readStandings, toneOf } from './standing.js';
import { TEXTS } from './texts.js';

export const bankPage: Page = {
  path: '/bank',
  async show(context) {
    const { ctx, say } = context;
    const count = await countItems(ctx);
    // A person's first outlay makes their account.
    const kinds = optionsOf(accountTable(ctx.catalog), KIND.key).filter(([key]) => key !== 'staff');
    const fields: Field[] = [
      { name: 'account', label: MONEY.words.name, required: true },
      { name: 'kind', label: KIND.label, options: kinds },
      { name: 'balance', label: BANKING.columns.openingBalance, type: 'number', required: true },
      { name: 'currency', label: CURRENCY.label, value: ctx.business.currency, required: true },
      { ...dateField(context), hint: TEXTS.bank.endOfDay },
    ];
    return {
      title: say(TEXTS.bank.title),
      tools: [
        await fillSlot(context, 'bankButtons'),
        link([say(TEXTS.review.title), count > 0 && badge(String(count), 'warn')], at(['bank', 'review']), 'button'),
        link(say(TEXTS.transfer.title), at(['bank', 'transfer']), 'button'),
        link(say(TEXTS.rules.title), at(['bank', 'rules']), 'button'),
      ],
      body: columns(
        card(say(TEXTS.bank.accounts), list(await accountItems(context), say(TEXTS.bank.none))),
        card(say(TEXTS.bank.add), form(context, { intent: 'add', fields, submit: FRAME.buttons.add })),
      ),
    };
  },
  forms: {
    async add(context) {
      const { ctx, form, say } = context;
      const [account, currency] = [requireFilled(context, 'account'), requireFilled(context, 'currency').toUpperCase()];
      if (!isCurrency(currency)) throw new Refusal('invalid', say(FRAME.problems.unfit), 'currency');
      if ((await readAccounts(ctx)).some((each) => fold(each.name) === fold(account) && each.currency === currency))
        throw new Refusal('conflict', say(TEXTS.bank.taken), 'account');
      const balance = moneyIn(context, 'balance', currency);
      return context.perform(stateBalance.name, {
        account,
        kind: form.kind,
        is_new: true,
        balance,
        currency,
        date: form.date,
      });
    },
  },
};

export const transferPage: Page = {
  path: '/bank/transfer',
  async show(context) {
    const { ctx, say } = context;
    const accounts = await readAccounts(ctx);
    const options: Field['options'] = [['', ''], ...accounts.map(({ id, name }): [string, string] => [`#${id}`, name])];
    const received: Field = {
      name: 'received',
      label: TEXTS.transfer.received,
      type: 'number',
      hint: TEXTS.transfer.receivedHint,
    };
    const fields: Field[] = [
      { name: 'from', label: TEXTS.transfer.from, options, required: true },
      { name: 'to', label: TEXTS.transfer.to, options, required: true },
      { name: 'amount', label: MONEY.words.amount, type: 'number', required: true },
      dateField(context),
      ...(new Set(accounts.map(({ currency }) => currency)).size > 1 ? [received] : []),
    ];
    return {
      title: say(TEXTS.transfer.title),
      about: say(TEXTS.transfer.about),
      back: backToBank(context),
      body: html`<div class="card">${form(context, { intent: 'move', fields, submit: FRAME.buttons.save })}</div>`,
    };
  },
  forms: {
    async move(context) {
      const { from, to, date } = context.form;
      const accounts = await readAccounts(context.ctx);
      const amountIn = (name: string, account?: string): string | null =>
        moneyIn(context, name, accounts.find(({ id }) => `#${id}` === account)?.currency);
      const input = { from, to, date, amount: amountIn('amount', from), received: amountIn('received', to) };
      return { ...(await context.perform(transferMoney.name, input)), to: at(['bank']) };
    },
  },
};

async function accountItems(context: PageContext): Promise<Item[]> {
  const { ctx, say } = context;
  const accounts = await readAccounts(ctx);
  const [moved, standings] = await Promise.all([movedByAccount(ctx, today(ctx)), readStandings(context, accounts)]);
  const kinds = new Map(optionsOf(accountTable(ctx.catalog), KIND.key));
  return accounts.map(({ id, name, kind, currency, openingBalance }) => {
    const own = moved.find((each) => each.account === id && each.currency === currency);
    const standing = standings.find(({ account }) => account.id === id);
    return {
      title: name,
      href: at(['bank', 'accounts', id]),
      detail: dotted(
        say(kinds.get(kind) ?? kind),
        openingBalance === null && kind !== 'staff' && say(TEXTS.bank.unopened),
        standing && html`<span class="toned ${toneOf(standing)}">${describeStanding(context, standing)}</span>`,
      ),
      end: amountAtEnd(money(context, Exact.add(openingBalance ?? 0, own?.amount ?? 0).toFixed(), currency)),
    };
  });
}
