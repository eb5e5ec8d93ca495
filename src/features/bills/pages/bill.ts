// One bill or credit note with its payments, and the form for a new one.
import { type Field, form } from '../../../adapters/console/forms.js';
import { at, type Content, html } from '../../../adapters/console/html.js';
import { columnFields, columnsIn, paymentFields, paymentIn } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import {
  backFrom,
  day,
  figures,
  money,
  overdueBadge,
  paymentsCard,
  recordAt,
  recordIn,
} from '../../../adapters/console/money/widgets.js';
import { countIn, percentIn } from '../../../adapters/console/numbers.js';
import type { Page, PageContext } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { badge, card, columns, facts, link, note } from '../../../adapters/console/widgets.js';
import { identifier, sql } from '../../../core/db/sql.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { showValue } from '../../../core/tables/card.js';
import { today } from '../../../core/tables/context.js';
import { defaultsOf } from '../../../core/tables/records.js';
import { readRows } from '../../../core/tables/rows.js';
import type { Row } from '../../../core/tables/table.js';
import { debtKind, markKey } from '../../debts/index.js';
import { discountDay } from '../due.js';
import { payBill } from '../pay.js';
import { hasNewAccount } from '../suppliers.js';
import { BILL, billName, billTable } from '../table.js';
import { backToBills, supplierAt } from './suppliers.js';
import { TEXTS } from './texts.js';

const ASKED = ['vendor', 'number', 'date', 'gross_amount', 'currency', 'tax_rate', 'category', 'description'];
const SHOWN = ['description', 'date', 'due_date', 'category', 'net_amount', 'tax_amount', 'bank_account', 'project'];
const DISCOUNT: Field[] = [
  { name: 'discount_percent', label: TEXTS.bill.discountPercent, type: 'number' },
  { name: 'discount_days', label: TEXTS.bill.discountDays, type: 'number' },
];

export const newBillPage: Page = {
  path: '/bills/new',
  async show(context) {
    const { ctx, query, say } = context;
    const table = billTable(ctx.catalog);
    const isCredit = query.kind === 'credit';
    const given = { ...defaultsOf(ctx, table), date: today(ctx), vendor: query.vendor ?? null };
    const asked = await columnFields(context, table, isCredit ? ASKED : [...ASKED, 'due_date', 'bank_account'], given);
    const fields = [
      ...asked.map((each) =>
        each.input === 'gross_amount' ? { ...each, required: true, hint: TEXTS.bill.withTax } : each,
      ),
      ...(isCredit ? [] : DISCOUNT),
    ];
    return {
      title: say(isCredit ? TEXTS.bills.newCreditNote : TEXTS.bills.newBill),
      back: backToBills(context),
      body: html`<div class="card">${form(context, { intent: 'add', fields, submit: FRAME.buttons.save })}</div>`,
    };
  },
  forms: {
    async add(context) {
      const table = billTable(context.ctx.catalog);
      const values = columnsIn(context, table);
      // A credit note prints its amount with or without a minus.
      if (context.query.kind === 'credit' && values.gross_amount) {
        values.gross_amount = new Exact(String(values.gross_amount)).abs().negated().toFixed();
      }
      const discount = percentIn(context, 'discount_percent');
      const terms = {
        discount_percent: discount ? Exact.mul(discount, 100).toNumber() : null,
        discount_days: countIn(context, 'discount_days'),
      };
      const done = await context.perform(`add_${table.key}`, { ...values, ...terms });
      return { ...done, to: at(['bills', 'records', done.records[0]?.id ?? '']) };
    },
  },
};

export const billPage: Page = {
  path: '/bills/records/:id',
  async show(context) {
    const { ctx, say } = context;
    const { table, money: expense, link: paid } = debtKind(ctx.catalog, BILL);
    const row = await recordIn(context, table);
    const [isOpen, isCredit] = [Number(row.outstanding_amount) !== 0, Number(row.gross_amount) < 0];
    const payments = await readRows(
      ctx,
      expense,
      'read',
      sql`${identifier('t', paid)} = ${row.id}::bigint`,
      sql`ORDER BY t.date, t.id`,
    );
    const pay = form(context, { intent: 'pay', fields: paymentFields(context), submit: FRAME.buttons.save });
    const until = discountDay(ctx, row);
    const less = Exact.sub(String(row.outstanding_amount), String(row.discount_amount ?? 0)).toFixed();
    return {
      title: `${say(isCredit ? TEXTS.bill.creditNote : table.label)} ${billName(row)}`,
      about: isOpen ? overdueBadge(context, row.outstanding_amount, row.due_date) : badge(say(TEXTS.bill.paid), 'good'),
      back: backFrom(context, table, backToBills(context)),
      tools: [
        Boolean(row.receipt) && link(say(TEXTS.bill.original), at(['files', String(row.receipt)]), 'button'),
        link(say(MONEY.words.edit), recordAt(table, row.id), 'button'),
      ],
      body: [
        isOpen && (await hasNewAccount(ctx, row)) && html`<p class="banner bad">${say(TEXTS.bill.newAccount)}</p>`,
        figures(context, [
          { label: MONEY.words.total, amounts: [money(context, row.gross_amount, row.currency)] },
          { label: MONEY.debts.outstanding, amounts: [money(context, row.outstanding_amount, row.currency)] },
        ]),
        columns(html`<div class="card">${facts(await factsOf(context, row))}</div>`, [
          paymentsCard(context, expense, payments, markKey(expense, 'is_offset')),
          isOpen &&
            card(say(isCredit ? TEXTS.bill.refund : MONEY.payments.book), [
              until &&
                note(
                  say(TEXTS.bill.discount, { amount: money(context, less, row.currency), date: day(context, until) }),
                ),
              pay,
            ]),
        ]),
      ],
    };
  },
  forms: {
    async pay(context) {
      const { id, currency, gross_amount: total } = await recordIn(context, billTable(context.ctx.catalog));
      return context.perform(payBill.name, {
        ...paymentIn(context, currency),
        number: `#${id}`,
        is_refund: Number(total) < 0,
      });
    },
  },
};

async function factsOf({ ctx, say }: PageContext, row: Row): Promise<[string, Content][]> {
  const pairs: [string, Content][] = [];
  for (const column of billTable(ctx.catalog).columns) {
    const value = row[column.key];
    if (column.key === 'vendor') pairs.push([say(column.label), link(String(value), supplierAt(String(value)))]);
    else if (value && SHOWN.includes(column.key)) pairs.push([say(column.label), await showValue(ctx, column, row)]);
  }
  return pairs;
}
