// Three ways to a draft invoice.
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { type Amount, amountsToAdd } from '../../../core/actions/amounts.js';
import { ROLES } from '../../../core/auth/actor.js';
import { sql } from '../../../core/db/sql.js';
import { LANGUAGES, say, type Translations } from '../../../core/i18n/translate.js';
import { readableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import type { RecordRef } from '../../../core/tables/context.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { addDraft, type DocumentKind, draftFromQuote, draftFromTime, MAX_LINES } from '../drafts.js';
import { copyOf, findDocument, linesOf } from '../lookups.js';
import { TAX_CATEGORIES } from '../tax-category.js';
import { TEXTS } from '../texts.js';

const MAX_LINES_IN_MIND = 8;

export const name = textInput.describe('Name or #id');
const date = z.string().nullish().describe('YYYY-MM-DD');
const taxRate = textInput.nullish().describe('Fraction, such as 0.19');
export const terms = {
  currency: z.string().nullish().describe('ISO code'),
  prices_include_tax: z.boolean().nullish().describe('Only if the user said net or gross'),
};

export const line = z.object({
  description: z.string(),
  quantity: textInput.nullish(),
  unit: z.string().nullish().describe('Such as "days"'),
  unit_price: textInput.describe('Below zero for a discount'),
  tax_rate: taxRate,
  tax_category: z.enum(TAX_CATEGORIES).nullish().describe('Only if said why it has no tax'),
  tax_reason: z.string().max(300).nullish().describe('The legal ground for that, as said'),
});

export const draftInvoice = defineAction({
  name: 'draft_invoice',
  description: 'Makes a draft invoice from lines.',
  input: z.object({
    customer: name,
    lines: z.array(line).min(1).max(MAX_LINES),
    project: name.nullish(),
    due_date: date,
    service_from: date,
    service_until: date,
    language: z.enum(LANGUAGES).nullish().describe('Of the PDF, only if said'),
    notes: z.string().nullish().describe('Printed on it'),
    ...terms,
  }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: 'invoice' },
  onlyAdds: true,
  run: async (ctx, { lines, ...values }) => drafted(ctx, await addDraft(ctx, values as Row, lines as Row[])),
  amounts: (ctx, { lines }) => amountsInLines(ctx, lines as Row[]),
  identify: ({ customer, lines }) => ({
    essence: lines.map((each) => `${Number(each.quantity ?? 1)}x${Number(each.unit_price)}`).join(),
    title: customer.toLowerCase(),
  }),
});

export const invoiceQuote = defineAction({
  name: 'invoice_quote',
  description: 'Makes a draft invoice from a quote that the customer has accepted.',
  input: z.object({ quote: textInput.nullish().describe('Number or #id'), customer: name.nullish() }),
  roles: ROLES,
  risk: 'write',
  onlyAdds: true,
  async run(ctx, { quote: id, customer }) {
    const quotes = readableTable(ctx.catalog, ctx.actor, 'quote');
    const quote = await findDocument(ctx, quotes, { id, customer }, sql`t.invoice IS NULL AND t.status <> 'declined'`);
    return drafted(ctx, await draftFromQuote(ctx, String(quote.id)));
  },
});

export const invoiceTime = defineAction({
  name: 'invoice_time',
  description: 'Makes a draft invoice from the unbilled hours of a customer or project.',
  input: z.object({
    customer: name.nullish(),
    project: name.nullish(),
    period: z.string().nullish().describe('Null for all, or last_month, 2026-03, A..B'),
    hourly_rate: textInput,
    tax_rate: taxRate,
    ...terms,
  }),
  roles: ROLES,
  risk: 'write',
  onlyAdds: true,
  run: async (ctx, hours) => drafted(ctx, await draftFromTime(ctx, hours)),
  amounts: (ctx, { hourly_rate }) => amountsInLines(ctx, [{ unit_price: hourly_rate }]),
});

export function amountsInLines(ctx: ActionContext, lines: Row[], kind: DocumentKind = 'invoice'): Amount[] {
  return amountsToAdd(ctx, readableTable(ctx.catalog, ctx.actor, kind), { values: {}, lines });
}

function drafted(ctx: ActionContext, draft: Row): Promise<Outcome> {
  return describeDocument(ctx, 'invoice', draft, { hint: TEXTS.drafts.hint });
}

/** Without other headings, the card says that it was saved. */
export async function describeDocument(
  ctx: ActionContext,
  kind: DocumentKind,
  draft: Row,
  texts: Partial<Record<'done' | 'proposal' | 'hint', Translations>>,
): Promise<Outcome> {
  const { locale } = ctx.actor;
  const { done = CORE_TEXTS.cards.saved, proposal = CORE_TEXTS.cards.save, hint } = texts;
  const table = readableTable(ctx.catalog, ctx.actor, kind);
  return {
    data: copyOf(draft, ['id', 'status', 'currency', 'net_amount', 'tax_amount', 'gross_amount']),
    records: await draftRecords(ctx, draft, kind),
    card: {
      done: say(locale, done, { what: recordName(locale, table, String(draft.id)) }),
      proposal: say(locale, proposal, { what: say(locale, table.label) }),
      lines: await describeRecord(ctx, table, draft),
      notes: hint && [`_${say(locale, hint)}_`],
    },
  };
}

/** The draft and its lines, since "make that 4 days" refers to a line. */
export async function draftRecords(
  ctx: ActionContext,
  draft: Row,
  kind: DocumentKind = 'invoice',
): Promise<RecordRef[]> {
  const lines = await linesOf(ctx, readableTable(ctx.catalog, ctx.actor, kind), draft);
  const named = lines.length > MAX_LINES_IN_MIND ? [] : lines;
  return [{ table: kind, id: String(draft.id) }, ...named.map(({ id }) => ({ table: `${kind}_line`, id: String(id) }))];
}
