// An item of the review list as a row: what the bank wrote, what Kontor proposes, and the fields that change it.
import type { Field } from '../../../adapters/console/forms.js';
import { type Content, html } from '../../../adapters/console/html.js';
import { optionsOf } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { day } from '../../../adapters/console/money/widgets.js';
import type { PageContext } from '../../../adapters/console/page.js';
import { dotted } from '../../../adapters/console/widgets.js';
import { sql } from '../../../core/db/sql.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { recordName } from '../../../core/tables/card.js';
import { readRow } from '../../../core/tables/rows.js';
import { builtInTable } from '../../../core/tables/table.js';
import { assumedRate, describeRate } from '../../money/index.js';
import { totalOf } from '../matching/money.js';
import type { Side } from '../names.js';
import type { Verdict } from '../review/accept.js';
import { type Double, type Guess, type Item, keyOfMatch, type WaitingLine } from '../review/items.js';
import { questionFor } from '../review/questions.js';
import { categoryName, signedMoney } from '../statements/describe.js';
import { readLines } from '../statements/stored.js';
import { TEXTS } from './texts.js';

const MAX_LINES = 3;

export interface Proposal {
  /** It stays the same when other items are decided. */
  key: string;
  bank: Content;
  record: string;
  /** Each is named for the input of the verdict that it sets. */
  fields: Field[];
  verdict: Verdict;
}

export function proposalFor(context: PageContext, item: Item): Promise<Proposal> {
  if (item.kind === 'line') return forLine(context, item);
  return item.kind === 'double' ? forDouble(context, item) : forGuess(context, item);
}

async function forLine(context: PageContext, item: WaitingLine): Promise<Proposal> {
  const { ctx, actor, say } = context;
  const { account, booking } = item;
  const { line, lineId, match, side, category } = booking;
  const rate = category.taxRate ?? assumedRate(ctx, builtInTable(ctx.catalog, side), category.category ?? null);
  const what = [categoryName(ctx, side, category.category), describeRate(actor.locale, rate)]
    .filter(Boolean)
    .join(', ');
  return {
    key: `line${lineId}`,
    bank: [
      heading(line.party ?? line.code, signedMoney(line.amount, account.currency, actor.locale)),
      detail(day(context, line.date), line.text, account.name),
    ],
    record: (await questionFor(ctx, item)).question,
    fields: [verdictField(Boolean(match), say(TEXTS.review.asNew, { what }))],
    verdict: { line: { id: lineId, verdict: 'different' }, match: keyOfMatch(match) },
  };
}

async function forDouble({ ctx }: PageContext, item: Double): Promise<Proposal> {
  const { table, row, other } = item;
  const { subject, question } = await questionFor(ctx, item);
  return {
    key: `double-${table.key}${row.id}`,
    bank: html`<span>${subject}</span>`,
    record: question,
    fields: [verdictField(Boolean(other))],
    verdict: {
      records: { table: table.key as Side, ids: [Number(row.id)], verdict: 'different' },
      match: other?.id ?? '',
    },
  };
}

async function forGuess(context: PageContext, { side, records }: Guess): Promise<Proposal> {
  const { ctx, actor, say } = context;
  const table = builtInTable(ctx.catalog, side);
  const { id = '', party, description, currency = '', category } = records[0] ?? {};
  const { tax_rate: rate, tax_assumed: isAssumed } = (await readRow(ctx, table, 'read', id)) ?? {};
  const shown = records.slice(0, MAX_LINES);
  const lines = await readLines(ctx, sql`l.id = ANY(${shown.flatMap(({ line }) => line ?? [])}::bigint[])`);
  const signed = (amount: string): string => signedMoney(amount, currency, actor.locale);
  const details = shown.map((record) => {
    const line = lines.find((each) => each.id === record.line);
    return detail(
      day(context, (line ?? record).date),
      line?.text ?? record.description,
      records.length > 1 && signed(record.amount),
    );
  });
  const hint = rate
    ? say(isAssumed ? TEXTS.review.assumed : TEXTS.review.stated, { rate: formatPercent(String(rate), actor.locale) })
    : undefined;
  return {
    key: `${side}${id}`,
    bank: [
      heading(party ?? description, signed(totalOf(records))),
      details,
      records.length > MAX_LINES && detail(say(MONEY.words.more, { count: records.length - MAX_LINES })),
    ],
    record: `${recordName(actor.locale, table, id)}${records.length > 1 ? ` +${records.length - 1}` : ''}`,
    fields: [
      {
        name: 'category',
        label: MONEY.words.category,
        value: category,
        options: [['', ''], ...optionsOf(table, 'category')],
      },
      { name: 'tax_rate', label: MONEY.words.taxRate, type: 'number', hint },
    ],
    verdict: { records: { table: side, ids: records.map((record) => Number(record.id)), verdict: 'right' } },
  };
}

function verdictField(hasMatch: boolean, hint?: string): Field {
  const options: Field['options'] = [
    ['same', TEXTS.review.same],
    ['different', TEXTS.review.different],
  ];
  const value = hasMatch ? 'same' : 'different';
  return {
    name: 'verdict',
    label: TEXTS.review.verdict,
    value,
    options: options.slice(hasMatch ? 0 : 1),
    hint,
    isWide: true,
  };
}

function heading(name: string | null | undefined, amount: string): Content {
  return html`<span class="apart"><strong dir="auto">${name}</strong><strong class="amount">${amount}</strong></span>`;
}

function detail(...parts: Content[]): Content {
  return html`<span class="detail">${dotted(...parts)}</span>`;
}
