// Splits a record into several that add up to it, such as a loan's principal and its interest.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import { completeRecord, lockRecord, withoutNulls } from '../../../core/tables/records.js';
import { insertRow, updateRow } from '../../../core/tables/rows.js';
import type { Row } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { debtPaidBy, markKey } from '../../debts/index.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { links, SIDES } from '../names.js';
import { categoryName } from '../statements/describe.js';
import { TEXTS } from '../texts.js';

const MAX_PARTS = 20;

const part = z.object({
  amount: textInput.nullish().describe('Null in one part for the rest'),
  category: z.string().nullish(),
  description: z.string().nullish(),
  tax_rate: textInput.nullish().describe('Only if said'),
});

export const splitRecord = defineAction({
  name: 'split_record',
  description: 'Splits an expense or revenue into parts that add up to it. All keep its bank line and receipt.',
  input: z.object({ table: z.enum(SIDES), id: textInput, parts: z.array(part).min(2).max(MAX_PARTS) }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  keyNeeds: 'any_table',
  async run(ctx, { table: side, id, parts }) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, side);
    const whole = await lockRecord(ctx, table, id.replace(/^#/, ''));
    const settles = debtPaidBy(ctx.catalog, table, whole) || whole[markKey(table, 'is_advance')];
    if (settles || whole.category === OWN_TRANSFER.key) {
      throw Refusal.plain('conflict', say(locale, TEXTS.split.notThis));
    }
    const parse = (key: string, value?: string | null): Row[string] => {
      const column = table.columns.find((each) => each.key === key);
      return column ? parseValue(column, value ?? null, ctx.actor) : null;
    };
    const stated = parts.map(({ amount }) => parse('gross_amount', amount));
    const rest = Exact.sub(String(whole.gross_amount), Exact.sum(0, ...stated.map((each) => String(each ?? 0))));
    const open = stated.filter((amount) => amount === null).length;
    const hasRest = !rest.isZero() && rest.isNegative() === String(whole.gross_amount).startsWith('-');
    if (open === 0 ? !rest.isZero() : open > 1 || !hasRest) {
      const amount = formatMoney(String(whole.gross_amount), String(whole.currency), locale);
      throw Refusal.plain('invalid', say(locale, TEXTS.split.mustAddUp, { amount }), 'parts');
    }

    const { id: _id, created_at, net_amount, tax_amount, tax_rate, tax_assumed, tax_parts, ...shared } = whole;
    const lenient = { ...table, columns: table.columns.map((column) => ({ ...column, required: false })) };
    const rows: Row[] = [];
    for (const [place, given] of parts.entries()) {
      const category = parse('category', given.category) ?? whole.category ?? null;
      const keepsRate = !tax_assumed && category === whole.category;
      const values = withoutNulls({
        ...shared,
        ...(given.category && links(table, { needs_review: null })),
        gross_amount: stated[place] ?? rest.toFixed(),
        description: parse('description', given.description) ?? whole.description ?? null,
        category,
        tax_rate: parse('tax_rate', given.tax_rate) ?? (keepsRate ? (tax_rate ?? null) : null),
      });
      const record = completeRecord(ctx, lenient, values, { defaults: {}, ownerId: Number(whole.owner_id) || null });
      const mark = given.category ? links(table, { needs_review: null }) : {};
      rows.push(
        await (place === 0
          ? updateRow(ctx, table, whole, { ...record, ...mark })
          : insertRow(ctx, table, withoutNulls(record))),
      );
    }

    const lines: string[] = [];
    for (const row of rows) {
      const words = [`#${row.id}`, await summarise(ctx, table, row), categoryName(ctx, side, row.category?.toString())];
      lines.push(`• ${words.filter(Boolean).join(' · ')}`);
    }
    const record = recordName(locale, table, String(whole.id));
    return {
      data: { ids: rows.map((row) => row.id) },
      records: rows.map((row) => ({ table: side, id: String(row.id) })),
      card: {
        done: say(locale, TEXTS.split.done, { record }),
        proposal: say(locale, TEXTS.split.proposal, { record }),
        lines,
      },
    };
  },
  amounts: (_ctx, { parts }) => parts.map(({ amount }) => amount),
});
