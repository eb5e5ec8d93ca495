// The PDFs that are made anew each time: a quote, and a statement of account.
import { z } from 'zod';
import { booksOf, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { readableTable } from '../../../core/tables/access.js';
import type { RecordRef } from '../../../core/tables/context.js';
import { findCustomer } from '../../debts/index.js';
import { accountStatement, accountStatementPdf } from '../account-statement.js';
import { findDocument } from '../lookups.js';
import { previewPdf, quoteSnapshot } from '../snapshot.js';
import { TEXTS } from '../texts.js';
import { titleOf } from '../wording.js';

export const sendQuotePdf = defineAction({
  name: 'send_quote_pdf',
  description: "Sends the user a quote's PDF.",
  input: z.object({
    quote: textInput.nullish().describe('Number or #id'),
    customer: textInput.nullish().describe('Name, if the quote is not known'),
  }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: { table: 'quote' },
  isForChat: true,
  async run(ctx, { quote: id, customer }) {
    const quote = await findDocument(ctx, readableTable(ctx.catalog, ctx.actor, 'quote'), { id, customer }, sql`true`);
    return { data: {}, plan: String(quote.id) };
  },
  async complete(ctx, id: string) {
    // A read's `run` may have no transaction, and drawing a number needs one.
    const snapshot = await ctx.transact((tx) => quoteSnapshot({ ...booksOf(ctx), tx }, id));
    const file = await previewPdf(ctx.transact, snapshot, ctx.actor.userId);
    return attached(file, titleOf({ ...snapshot, locale: ctx.actor.locale }), { table: 'quote', id });
  },
});

export const sendStatementPdf = defineAction({
  name: 'send_statement_pdf',
  description: "Sends the user a customer's statement of account as a PDF.",
  input: z.object({ customer: textInput }),
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  run: async (ctx, { customer }) => ({ data: {}, plan: await findCustomer(ctx, customer) }),
  async complete(ctx, id: string) {
    const statement = await ctx.transact((tx) => accountStatement({ ...booksOf(ctx), tx }, id));
    const file = await accountStatementPdf(ctx.transact, statement, ctx.actor.userId);
    return attached(file, say(ctx.actor.locale, TEXTS.accountStatement.title), { table: 'customer', id });
  },
});

function attached(file: Attachment, title: string, record: RecordRef): Outcome {
  return {
    data: { attached_to_your_reply: file.name },
    answer: { text: title, basis: title },
    records: [record],
    files: [file],
  };
}
