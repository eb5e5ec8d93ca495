// One invoice, from its draft until it is paid or cancelled.
import { confirmFirst } from '../../../adapters/console/confirm.js';
import { fillSlot } from '../../../adapters/console/extension.js';
import { button, form } from '../../../adapters/console/forms.js';
import { at, type Content, type Html } from '../../../adapters/console/html.js';
import { dateField, paymentFields, paymentIn } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import {
  backFrom,
  figures,
  money,
  overdueBadge,
  paymentsCard,
  recordAt,
  recordIn,
} from '../../../adapters/console/money/widgets.js';
import { idIn, type Next, type Page, type PageContext, type View } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { card, columns, link, note } from '../../../adapters/console/widgets.js';
import { sql } from '../../../core/db/sql.js';
import { readRows } from '../../../core/tables/rows.js';
import { builtInTable, type Row } from '../../../core/tables/table.js';
import { markKey } from '../../debts/index.js';
import { cancelInvoice, issueInvoice, sendInvoicePdf } from '../actions/issue.js';
import { payInvoice } from '../actions/payments.js';
import { readIssuer } from '../issuer.js';
import { TEXTS as INVOICES } from '../texts.js';
import { backToSales, download, factsOf, linesCard, nameOf, pathOf, stateOf } from './document.js';
import { TEXTS } from './texts.js';

const SHOWN = ['project', 'date', 'due_date', 'service_from', 'service_until', 'notes'];

export const invoicePage: Page = {
  path: '/sales/invoices/:id',
  slot: 'invoiceCards',
  async show(context) {
    const { ctx, say } = context;
    const [table, revenue] = [builtInTable(ctx.catalog, 'invoice'), builtInTable(ctx.catalog, 'revenue')];
    const row = await invoiceIn(context);
    const isDraft = row.status === 'draft';
    const isOwed = row.status === 'issued';
    const payments = await readRows(
      ctx,
      revenue,
      'read',
      sql`t.invoice = ${row.id}::bigint`,
      sql`ORDER BY t.date, t.id`,
    );
    const amounts = (key: string): string[] => [money(context, row[key], row.currency)];
    const pay = { intent: 'pay', fields: paymentFields(context), submit: FRAME.buttons.save };
    return {
      title: nameOf(context, table, row),
      about: [
        await stateOf(context, table, row),
        ' ',
        isOwed && overdueBadge(context, row.outstanding_amount, row.due_date),
      ],
      back: backFrom(context, table, backToSales(context)),
      tools: [
        link(say(isDraft ? TEXTS.document.edit : MONEY.words.edit), recordAt(table, row.id), 'button'),
        button(say(TEXTS.document.pdf), { intent: 'pdf' }),
        isDraft && button(say(TEXTS.invoice.discard), { intent: 'cancel' }, 'danger'),
        (isOwed || row.status === 'paid') && [
          button(say(TEXTS.invoice.correct), { intent: 'cancel', key: 'redraft' }),
          button(say(TEXTS.invoice.cancel), { intent: 'cancel' }, 'danger'),
        ],
      ],
      body: [
        figures(context, [
          { label: MONEY.words.total, amounts: amounts('gross_amount') },
          ...(isOwed ? [{ label: MONEY.debts.outstanding, amounts: amounts('outstanding_amount') }] : []),
        ]),
        columns(
          [
            await factsOf(context, table, row, SHOWN, await relativesOf(context, row)),
            await linesCard(context, table, row),
          ],
          [
            isDraft && (await issueCard(context)),
            (isOwed || payments.length > 0) && paymentsCard(context, revenue, payments, markKey(revenue, 'is_offset')),
            isOwed && card(say(MONEY.payments.book), form(context, pay)),
            await fillSlot(context, 'invoiceCards'),
          ],
        ),
      ],
    };
  },
  forms: {
    pdf: (context) => download(context, sendInvoicePdf.name, which(context)),
    issue: (context) => confirmed(context, issueInvoice.name, { date: context.form.date || null }),
    async pay(context) {
      const { currency } = await invoiceIn(context);
      return context.perform(payInvoice.name, { ...which(context), ...paymentIn(context, currency) });
    },
    async cancel(context) {
      const { status } = await invoiceIn(context);
      const next = await confirmed(context, cancelInvoice.name, { redraft: context.form.key === 'redraft' });
      return status === 'draft' && 'text' in next ? { ...next, to: at(['sales']) } : next;
    },
  },
};

function invoiceIn(context: PageContext): Promise<Row> {
  return recordIn(context, builtInTable(context.ctx.catalog, 'invoice'));
}

function which({ params }: PageContext): { invoice: string } {
  return { invoice: `#${idIn(params.id)}` };
}

function confirmed(context: PageContext, action: string, input: object): Promise<Next | View> {
  return confirmFirst(context, action, { ...which(context), ...input }, pathOf('invoice', context.params.id));
}

async function issueCard(context: PageContext): Promise<Html> {
  const { ctx, say } = context;
  const body = (await readIssuer(ctx.tx))?.address
    ? [
        note(say(TEXTS.invoice.issueHint)),
        form(context, { intent: 'issue', fields: [dateField(context)], submit: TEXTS.invoice.issue }),
      ]
    : [
        note(say(TEXTS.invoice.needsDetails)),
        link(say(TEXTS.lists.details), at(['books', 'invoice', 'details']), 'button'),
      ];
  return card(say(TEXTS.invoice.issue), body);
}

/** Its credit note and its correction, or the invoice of which it is one. */
async function relativesOf(context: PageContext, { id, cancels, replaces }: Row): Promise<[string, Content][]> {
  const { ctx, say } = context;
  const table = builtInTable(ctx.catalog, 'invoice');
  const where = sql`${id}::bigint IN (t.cancels, t.replaces) OR t.id IN (${cancels}::bigint, ${replaces}::bigint)`;
  return (await readRows(ctx, table, 'read', sql`(${where})`, sql`ORDER BY t.id`)).map((other) => {
    const labels = [
      [other.id === cancels, INVOICES.columns.cancels],
      [other.id === replaces, INVOICES.columns.replaces],
      [other.cancels === id, TEXTS.invoice.cancelledBy],
    ] as const;
    const label = labels.find(([holds]) => holds)?.[1] ?? TEXTS.invoice.replacedBy;
    return [say(label), link(nameOf(context, table, other), pathOf('invoice', other.id))];
  });
}
