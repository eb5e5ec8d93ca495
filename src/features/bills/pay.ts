// "Paid the wholesaler": books it once, however the money has reached the books before.
import type { Decimal } from 'decimal.js';
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { sql } from '../../core/db/sql.js';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { mentions } from '../../core/i18n/names.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { pick, Question } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import { recordName, summarise } from '../../core/tables/card.js';
import { today } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';
import { readRows } from '../../core/tables/rows.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { parseValue } from '../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { debtPaidBy, lockParty, type Party, partyOf, refundCredit, settleDebts } from '../debts/index.js';
import { adoptPayment, askWhetherBooked, isPlain, likePayments } from './earlier-payments.js';
import { asDebt, describeBalance, discountOn, openBills, settleRest } from './settle.js';
import { supplierNames } from './suppliers.js';
import { BILL, billName, billTable, hasNumber } from './table.js';
import { TEXTS } from './texts.js';

/** With the row for all of them, they fit one WhatsApp list. */
const MAX_OFFERED = 8;
const ALL = 'all';

const Input = z.object({
  supplier: z.string().nullish(),
  number: textInput.nullish().describe("The bill's or credit note's, or #id"),
  amount: textInput.nullish().describe('Only if said'),
  currency: z.string().toUpperCase().nullish().describe('ISO code, only if said'),
  is_refund: z.boolean().nullish().describe('The supplier paid money back'),
  with_discount: z.boolean().nullish().describe('Only if said whether a discount was taken'),
  date: z.string().nullish().describe('YYYY-MM-DD'),
  payment_method: z.string().nullish().describe('cash, card, bank_transfer or own_money_to_repay'),
});
type Input = z.infer<typeof Input>;

/** What the person means. `bills` are open, and are credit notes for a refund. */
interface Meant {
  party: Party;
  bills: Row[];
  /** Stands for the supplier, also when nothing is open. */
  sample: Row;
  isRefund: boolean;
  date: string;
}

export const payBill = defineAction({
  name: 'pay_bill',
  description: "Books that a supplier's bill was paid, in full or in part, or that a supplier refunded a credit note.",
  input: Input,
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: BILL },
  amounts: (_ctx, { amount }) => [amount],
  identify: ({ supplier, number, amount }) => ({
    essence: String(Number(amount ?? 0)),
    title: number ?? supplier ?? '',
  }),
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const expense = writableTable(ctx.catalog, ctx.actor, 'expense');
    const stated = parseValue({ key: 'amount', label: 'amount', type: 'money' }, input.amount ?? null, ctx.actor);
    const amount = stated === null ? undefined : new Exact(String(stated)).abs();
    if (amount?.isZero()) throw new Refusal('invalid', 'amount cannot be zero.', 'amount');
    const meant = await findMeant(ctx, { ...input, is_refund: input.is_refund || Number(stated) < 0 }, amount);
    const { rows, isKnown } = await book(ctx, meant, input, amount ?? amountDue(ctx, meant, input));

    const lines: string[] = [];
    for (const row of rows) lines.push(await summarise(ctx, expense, row));
    const paid = rows.flatMap((row) => debtPaidBy(ctx.catalog, expense, row)?.id ?? []);
    for (const id of isKnown ? [] : paid) {
      const discount = await settleRest(ctx, id, String(rows[0]?.date), input.with_discount === true);
      if (discount) lines.push(await summarise(ctx, expense, discount));
    }
    lines.push(await describeBalance(ctx, meant.party));
    const what = recordName(locale, expense, String(rows[0]?.id));
    const outcome = {
      data: { expense_ids: rows.map(({ id }) => id) },
      records: rows.map(({ id }) => ({ table: expense.key, id: String(id) })),
    };
    if (isKnown)
      return {
        ...outcome,
        answer: { text: [say(locale, TEXTS.payments.known, { what }), ...lines].join('\n'), isFinal: true },
      };
    const done = say(locale, CORE_TEXTS.cards.saved, { what });
    return {
      ...outcome,
      card: { done, proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, expense.label) }), lines },
    };
  },
});

async function findMeant(ctx: ActionContext, input: Input, amount?: Decimal): Promise<Meant> {
  const { locale } = ctx.actor;
  const date = String(
    parseValue({ key: 'date', label: 'date', type: 'date' }, input.date ?? null, ctx.actor) ?? today(ctx),
  );
  if (date > today(ctx)) throw new Refusal('invalid', say(locale, TEXTS.refusals.futurePayment), 'date');
  const found = await readNamed(ctx, input);
  const isRefund = Boolean(input.is_refund) || (Boolean(input.number) && found.every(isCredit));
  const fitting = found.filter((bill) => Number(bill.outstanding_amount) !== 0 && isCredit(bill) === isRefund);
  const isDue = ({ outstanding_amount: left, ...bill }: Row): boolean =>
    [left, Exact.sub(String(left), discountOn(bill, date))].some((each) =>
      amount?.abs().eq(new Exact(String(each)).abs()),
    );
  const exact = fitting.filter(isDue);
  const bills = choose(ctx, exact.length > 0 ? exact : fitting, Boolean(amount), exact.length > 0);
  const sample = bills[0] ?? found.at(-1);
  if (!sample) throw new Refusal('not_found', say(locale, TEXTS.refusals.noBill));
  const party = partyOf('expense', sample);
  await lockParty(ctx, party);
  return { party, bills, sample, isRefund, date };
}

/** The bills with that number or of that supplier, settled ones too. With neither, all that are open. */
async function readNamed(ctx: ActionContext, { supplier, number, currency }: Input): Promise<Row[]> {
  const isTheirs = (name: string): boolean => !supplier || mentions(name, supplier) || mentions(supplier, name);
  const where = sql`t.vendor = ANY(${(await supplierNames(ctx)).filter(isTheirs)}::text[])
    AND t.currency = coalesce(${currency ?? null}::text, t.currency)`;
  const read = (which = sql`true`): Promise<Row[]> =>
    readRows(ctx, billTable(ctx.catalog), 'read', sql`${where} AND ${which}`, sql`ORDER BY t.id DESC LIMIT 1`);
  const named = number ? sql`(${hasNumber(number)} OR '#' || t.id = ${number})` : sql`true`;
  const open = await openBills(ctx, sql`${where} AND ${named}`);
  return open.length > 0 || !(supplier || number) ? open : read(named);
}

/** A sum that fits no single bill of one supplier pays the oldest first. Anything else that is unclear is asked. */
function choose(ctx: ActionContext, bills: Row[], hasAmount: boolean, isExact: boolean): Row[] {
  const { locale } = ctx.actor;
  const isOneParty = new Set(bills.map(({ vendor, currency }) => `${vendor} ${currency}`)).size === 1;
  if (bills.length < 2) return bills;
  if (isOneParty && hasAmount) return isExact ? bills.slice(0, 1) : bills;
  const candidates = bills.slice(0, MAX_OFFERED).map((bill) => ({
    id: String(bill.id),
    title: billName(bill),
    description: [
      oneLine(String(bill.vendor), 30),
      formatMoney(String(bill.outstanding_amount), String(bill.currency), locale),
      formatDate(String(bill.date), locale),
    ].join(' · '),
  }));
  const all = isOneParty ? [{ id: ALL, title: say(locale, TEXTS.payments.all) }] : [];
  const picked = pick(ctx, { key: BILL, label: say(locale, TEXTS.tables.bill) }, [...candidates, ...all]);
  return bills.filter(({ id }) => picked === ALL || String(id) === picked);
}

/** When no amount was said. Only the person knows whether they took a discount that was on offer. */
function amountDue(ctx: ActionContext, { bills, party, sample, date }: Meant, input: Input): Decimal {
  const { locale } = ctx.actor;
  if (bills.length === 0) throw nothingOpen(ctx, sample);
  const whole = Exact.sum(...bills.map((bill) => String(bill.outstanding_amount))).abs();
  const [bill = {}, other] = bills;
  const discount = other ? new Exact(0) : discountOn(bill, input.with_discount ? String(bill.date) : date);
  if (discount.isZero() || discount.gte(whole)) {
    if (input.with_discount) throw new Refusal('invalid', say(locale, TEXTS.payments.howMuch), 'amount');
    return whole;
  }
  const takes = input.with_discount ?? { yes: true, no: false }[ctx.picks.discount ?? ''];
  if (takes !== undefined) return takes ? whole.minus(discount) : whole;
  const money = (amount: Decimal): string => formatMoney(amount.toFixed(), party.currency, locale);
  throw new Question(say(locale, TEXTS.payments.howMuch), [
    {
      title: money(whole.minus(discount)),
      description: say(locale, TEXTS.columns.discountAmount),
      options: { discount: 'yes' },
    },
    { title: money(whole), options: { discount: 'no' } },
  ]);
}

/** `isKnown`: the books had it as this supplier's payment already, so nothing was written. */
async function book(
  ctx: ActionContext,
  meant: Meant,
  input: Input,
  size: Decimal,
): Promise<{ rows: Row[]; isKnown?: boolean }> {
  const { party, bills, sample, isRefund, date } = meant;
  const method = input.payment_method;
  // With no day said, the money may have gone on any since the bill's.
  const since = input.date || bills.length === 0 ? date : [String(sample.date), date].sort()[0];
  const sought = {
    amount: (isRefund ? size.negated() : size).toFixed(),
    since: since ?? date,
    date,
    isCash: method === 'cash',
  };
  const expense = builtInTable(ctx.catalog, 'expense');
  const fits = (row: Row): boolean =>
    isPlain(ctx, row)
      ? size.lte(new Exact(String(sample.outstanding_amount)).abs())
      : row.vendor === party.party &&
        (bills.length === 0 || debtPaidBy(ctx.catalog, expense, row)?.id === String(sample.id));
  const like = (await likePayments(ctx, sample, sought)).filter(fits);
  const booked = await askWhetherBooked(ctx, like, say(ctx.actor.locale, TEXTS.payments.another));
  if (booked && !isPlain(ctx, booked)) return { rows: [booked], isKnown: true };
  const adopted = booked && (await adoptPayment(ctx, sample, booked));
  if (adopted) return { rows: [adopted] };

  const payment = { amount: size.toFixed(), date, method };
  if (isRefund)
    return { rows: await refundCredit(ctx, party, { ...payment, from: input.number ? bills.map(asDebt) : undefined }) };
  if (bills.length === 0) throw nothingOpen(ctx, sample);
  return { rows: await settleDebts(ctx, party, { ...payment, debts: bills.map(asDebt) }) };
}

function nothingOpen({ actor }: ActionContext, bill: Row): Refusal {
  const blanks = { number: billName(bill), name: oneLine(String(bill.vendor)) };
  return new Refusal('conflict', say(actor.locale, TEXTS.refusals.nothingOpen, blanks));
}

function isCredit(bill: Row): boolean {
  return Number(bill.gross_amount) < 0;
}
