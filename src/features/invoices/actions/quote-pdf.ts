import { z } from 'zod';
import { booksOf, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { readableTable } from '../../../core/tables/access.js';
import { findDocument } from '../lookups.js';
import { previewPdf, quoteSnapshot } from '../snapshot.js';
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
  async run(ctx, { quote: id, customer }) {
    const quote = await findDocument(ctx, readableTable(ctx.catalog, ctx.actor, 'quote'), { id, customer }, sql`true`);
    return { data: {}, plan: String(quote.id) };
  },
  async complete(ctx, id: string) {
    // A read's `run` may have no transaction, and drawing a number needs one.
    const snapshot = await ctx.transact((tx) => quoteSnapshot({ ...booksOf(ctx), tx }, id));
    const file = await previewPdf(ctx.transact, snapshot, ctx.actor.userId);
    const title = titleOf({ ...snapshot, locale: ctx.actor.locale });
    return {
      data: { attached_to_your_reply: file.name },
      answer: { text: title, basis: title },
      records: [{ table: 'quote', id }],
      files: [file],
    };
  },
});
