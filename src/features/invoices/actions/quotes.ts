// Quotes, and one more line on a quote or a draft. Programs do the same with plain records.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { addRecord, changeRecord, lockRecord } from '../../../core/tables/records.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { addDraft, lineValues, MAX_LINES } from '../drafts.js';
import { findDocument, linesOf } from '../lookups.js';
import { quoteNumberKey } from '../quotes.js';
import { TEXTS } from '../texts.js';
import { amountsInLines, describeDocument, line, name, terms } from './drafts.js';

const CHANGED = { done: CORE_TEXTS.cards.changed, proposal: CORE_TEXTS.cards.change };

export const draftQuote = defineAction({
  name: 'draft_quote',
  description: 'Makes a quote from lines.',
  input: z.object({
    customer: name,
    description: z.string().nullish().describe('What the job is'),
    lines: z.array(line).min(1).max(MAX_LINES),
    project: name.nullish(),
    ...terms,
  }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  onlyAdds: true,
  async run(ctx, { lines, ...values }) {
    const quote = await addDraft(ctx, values as Row, lines as Row[], 'quote');
    return describeDocument(ctx, 'quote', quote, { hint: TEXTS.quotes.hint });
  },
  amounts: (ctx, { lines }) => amountsInLines(ctx, lines as Row[], 'quote'),
});

export const answerQuote = defineAction({
  name: 'answer_quote',
  description: 'Marks a quote as accepted or declined by the customer, without invoicing it.',
  input: z.object({
    quote: textInput.nullish().describe('Number or #id'),
    customer: name.nullish(),
    status: z.enum(['accepted', 'declined']),
  }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, { quote: id, customer, status }) {
    const quotes = writableTable(ctx.catalog, ctx.actor, 'quote');
    const found = await findDocument(ctx, quotes, { id, customer }, sql`t.invoice IS NULL AND t.status <> ${status}`);
    const quote = await lockRecord(ctx, quotes, String(found.id));
    if (quote.invoice) throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.quotes.billed));
    return describeDocument(ctx, 'quote', await changeRecord(ctx, quotes, quote, { status }), CHANGED);
  },
});

export const appendLine = defineAction({
  name: 'append_line',
  description: 'Adds lines to a draft invoice or a quote that exists.',
  input: z.object({
    to: z.enum(['invoice', 'quote']),
    id: textInput.nullish().describe("#id, or a quote's number"),
    customer: name.nullish(),
    lines: z.array(line).min(1).max(MAX_LINES),
  }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, { to: kind, id, customer, lines }) {
    const table = writableTable(ctx.catalog, ctx.actor, kind);
    const found = await (kind === 'invoice'
      ? findDocument(ctx, table, { id, customer }, sql`t.status = 'draft'`, TEXTS.drafts.noDraft)
      : findDocument(ctx, table, { id, customer }, sql`t.invoice IS NULL AND t.status <> 'declined'`));
    const before = await lockRecord(ctx, table, String(found.id));
    const isQuote = kind === 'quote';
    if (isQuote && before.invoice) throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.quotes.billed));
    if ((await linesOf(ctx, table, before)).length + lines.length > MAX_LINES) {
      throw new Refusal('limit', `It takes ${MAX_LINES} lines at most.`, 'lines');
    }
    const lineTable = writableTable(ctx.catalog, ctx.actor, `${kind}_line`);
    for (const each of lines) {
      await addRecord(ctx, lineTable, { values: { ...lineValues(lineTable, each as Row), [kind]: `#${before.id}` } });
    }
    const hint = isQuote && before[quoteNumberKey(ctx.catalog)] ? TEXTS.quotes.sendAgain : undefined;
    return describeDocument(ctx, kind, await lockRecord(ctx, table, String(before.id)), { ...CHANGED, hint });
  },
  amounts: (ctx, { to, lines }) => amountsInLines(ctx, lines as Row[], to),
});
