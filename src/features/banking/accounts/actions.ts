// Moving money between accounts, and saying what an account holds.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { changeRecord, lockRecord } from '../../../core/tables/records.js';
import { builtInTable } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { accountTable, SIDES } from '../names.js';
import { TEXTS } from '../texts.js';
import type { Account } from './account.js';
import { balanceOn } from './balance.js';
import { adoptRecords, halvesAtBank } from './known-transfers.js';
import { accountNamed } from './naming.js';
import { bookMovement, bookTransfer } from './transfers.js';

const account = z.string().trim().min(1).max(200).describe('Its name, or only its kind: bank, card, cash, wallet');
const date = z.string().nullish().describe('YYYY-MM-DD');

export const transferMoney = defineAction({
  name: 'transfer_money',
  description:
    "Moves money between the business's own accounts: a cash withdrawal or deposit, savings, paying a card, or paying staff back.",
  input: z.object({
    from: account,
    to: account.describe('Likewise, or the name of the employee who is paid back'),
    amount: textInput,
    received: textInput.nullish().describe('Only between two currencies: what arrived'),
    date,
  }),
  roles: ['admin'],
  risk: 'write',
  amounts: (_ctx, { amount, received }) => [amount, received],
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const [amount, day] = [amountOf(ctx, input.amount), dayOf(ctx, input.date)];
    const from = await accountNamed(ctx, { name: input.from });
    const to = await accountNamed(ctx, { name: input.to });
    if (from.id === to.id) throw Refusal.plain('invalid', say(locale, TEXTS.transfers.sameAccount), 'to');
    const received = to.currency === from.currency ? amount : input.received && amountOf(ctx, input.received);
    if (!received)
      throw Refusal.plain(
        'invalid',
        say(locale, TEXTS.transfers.howMuchArrived, { currency: to.currency }),
        'received',
      );
    if (Exact.min(amount, received).lte(0))
      throw Refusal.plain('invalid', say(locale, TEXTS.transfers.notPositive), 'amount');

    const description = `${oneLine(from.name)} → ${oneLine(to.name)}`;
    const arrived = { amount: received, currency: to.currency };
    const transfer = { from: from.id, to: to.id, amount, currency: from.currency, arrived, date: day, description };
    const known = await halvesAtBank(ctx, transfer);
    const booked = await bookTransfer(ctx, { ...transfer, known });
    const sums = new Set([formatMoney(amount, from.currency, locale), formatMoney(received, to.currency, locale)]);
    const what = say(locale, TEXTS.transfers.transfer);
    return {
      data: { from: from.name, to: to.name, amount, currency: from.currency, date: day },
      records: SIDES.map((side) => ({ table: builtInTable(ctx.catalog, side).key, id: String(booked[side].id) })),
      card: {
        done: say(locale, known ? TEXTS.matches.countedOnce : CORE_TEXTS.cards.saved, { what, record: what }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what }),
        lines: [description, `*${[...sums].join(' → ')}*`, formatDate(day, locale)],
      },
    };
  },
});

export const stateBalance = defineAction({
  name: 'state_balance',
  description:
    'Takes what the user says an account or cash box holds. The first time that is its opening balance, and later it is compared with the books.',
  input: z.object({
    account,
    kind: z.enum(['bank', 'card', 'cash', 'wallet']).nullish(),
    is_new: z.boolean().nullish().describe('The user is adding this account'),
    balance: textInput.describe('Below zero for an overdraft, or for what is owed on a card'),
    currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
    date,
  }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  amounts: (_ctx, { balance }) => [balance],
  async run(ctx, { account: name, kind, currency, is_new: isNew, ...input }) {
    const [stated, day] = [amountOf(ctx, input.balance), dayOf(ctx, input.date)];
    const found = await accountNamed(ctx, { name, kind, currency, isNew, day });
    const isOpening = found.openingBalance === null || (found.openingDate !== null && day <= found.openingDate);
    return isOpening ? setOpening(ctx, found, stated, day) : compare(ctx, found, stated, day);
  },
});

async function setOpening(ctx: ActionContext, found: Account, stated: string, day: string): Promise<Outcome> {
  const { locale } = ctx.actor;
  // An opening balance holds at the end of its day. Today has not ended, and its later records must still count.
  const openingDate = day === today(ctx) ? (DateTime.fromISO(day).minus({ days: 1 }).toISODate() as string) : day;
  const adopted = await adoptRecords(ctx, found, openingDate);
  const moved = await balanceOn(ctx, { ...found, openingBalance: null, openingDate }, day);
  const table = accountTable(ctx.catalog);
  const opening = { opening_balance: Exact.sub(stated, moved).toFixed(), opening_date: openingDate };
  await changeRecord(ctx, table, await lockRecord(ctx, table, String(found.id)), opening);
  const what = say(locale, TEXTS.columns.openingBalance);
  return {
    data: { account: found.name, balance: stated, currency: found.currency, date: day },
    records: [{ table: table.key, id: String(found.id) }],
    card: {
      done: say(locale, CORE_TEXTS.cards.saved, { what }),
      proposal: say(locale, CORE_TEXTS.cards.save, { what }),
      lines: [
        oneLine(found.name),
        `*${formatMoney(stated, found.currency, locale)}*`,
        formatDate(day, locale),
        ...(adopted > 0 ? [say(locale, TEXTS.accounts.adopted, { count: adopted })] : []),
      ],
    },
    // Every later balance moves with it.
    approver: found.openingBalance === null ? undefined : 'asker',
  };
}

async function compare(ctx: ActionContext, found: Account, stated: string, day: string): Promise<Outcome> {
  const { locale } = ctx.actor;
  const { id, currency, kind } = found;
  const money = (amount: string): string => formatMoney(amount, currency, locale);
  const booked = await balanceOn(ctx, found, day);
  const difference = Exact.sub(stated, booked);
  const size = difference.abs().toFixed();
  const data = { account: found.name, stated, in_the_books: booked, difference: difference.toFixed(), currency };
  const figures = { name: oneLine(found.name), stated: money(stated), booked: money(booked), amount: money(size) };
  if (difference.isZero()) return { data, answer: { text: say(locale, TEXTS.counts.agrees, figures), isFinal: true } };

  const lines = [
    say(locale, TEXTS.counts.differs, figures),
    say(locale, difference.lt(0) ? TEXTS.counts.short : TEXTS.counts.over, figures),
  ];
  // A bank can say what the difference is, and a record made up for it would count twice once the statement comes.
  if (kind === 'bank' || kind === 'card') {
    return { data, answer: { text: [...lines, say(locale, TEXTS.counts.sendStatement)].join('\n'), isFinal: true } };
  }
  const side = difference.lt(0) ? 'expense' : 'revenue';
  const description = say(locale, TEXTS.counts.description, figures);
  const values = { description, gross_amount: size, currency, date: day, category: 'other', tax_rate: '0' };
  const row = await bookMovement(ctx, side, values, { money_account: id });
  return {
    data,
    records: [{ table: builtInTable(ctx.catalog, side).key, id: String(row.id) }],
    card: { done: say(locale, TEXTS.counts.booked), proposal: say(locale, TEXTS.counts.book), lines },
    approver: 'asker',
  };
}

function amountOf({ actor }: ActionContext, given: string): string {
  return String(parseValue({ key: 'amount', label: TEXTS.columns.amount, type: 'money' }, given, actor));
}

function dayOf(ctx: ActionContext, given?: string | null): string {
  return given ? String(parseValue({ key: 'date', label: 'date', type: 'date' }, given, ctx.actor)) : today(ctx);
}
