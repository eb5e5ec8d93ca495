// An item of the review list as a question, with the action that each answer runs. Chat and console show the same.
import type { Request } from '../../../core/actions/action.js';
import { formatDateRange } from '../../../core/i18n/format.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { recordName, summarise } from '../../../core/tables/card.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { builtInTable, liveOptions } from '../../../core/tables/table.js';
import { totalOf } from '../matching/money.js';
import { categoryName, describeLine, nameMatch, signedMoney } from '../statements/describe.js';
import { TEXTS } from '../texts.js';
import { type Double, type Guess, type Item, keyOfMatch, type WaitingLine } from './items.js';

export interface Choice {
  title: string;
  call: Pick<Request, 'action' | 'input' | 'picks'>;
}

export interface ItemQuestion {
  /** What it is about, and then the question. */
  subject: string;
  question: string;
  choices: Choice[];
  /** Further choices, one for each category. */
  categories: Choice[];
  /** For a program or a model. */
  data: object;
}

export function questionFor(ctx: BooksContext, item: Item): ItemQuestion | Promise<ItemQuestion> {
  if (item.kind === 'line') return aboutLine(ctx, item);
  return item.kind === 'double' ? aboutDouble(ctx, item) : aboutGuess(ctx, item);
}

function aboutLine(ctx: BooksContext, { account, booking: { line, lineId, match } }: WaitingLine): ItemQuestion {
  const { locale } = ctx.actor;
  const choice = (title: Translations, verdict: string): Choice => ({
    title: say(locale, title),
    call: { action: 'decide_bank_line', input: { id: lineId, verdict }, picks: { match: keyOfMatch(match) } },
  });
  const name = match && nameMatch(ctx, match, line.date);
  const { date, amount, party, text } = line;
  return {
    subject: `${describeLine(locale, account.currency, line)} · ${oneLine(account.name, 30)}`,
    question: name ? say(locale, TEXTS.review.whetherSame, { name }) : say(locale, TEXTS.review.matchIsGone),
    choices: name
      ? [choice(TEXTS.review.same, 'same'), choice(TEXTS.review.different, 'different')]
      : [choice(TEXTS.review.bookAsNew, 'different')],
    categories: [],
    data: { kind: 'bank_line', id: lineId, date, amount, currency: account.currency, party, text, match: name ?? null },
  };
}

async function aboutDouble(ctx: BooksContext, { table, row, other }: Double): Promise<ItemQuestion> {
  const { locale } = ctx.actor;
  const ids = [Number(row.id)];
  const choice = (title: Translations, verdict: string): Choice => ({
    title: say(locale, title),
    call: { action: 'review_records', input: { table: table.key, ids, verdict }, picks: { match: other?.id ?? '' } },
  });
  const name =
    other && nameMatch(ctx, { kind: 'same', records: [other], payments: [], isSure: false }, String(row.date));
  return {
    subject: `${recordName(locale, table, String(row.id))} · ${await summarise(ctx, table, row)}`,
    question: name ? say(locale, TEXTS.review.whetherSame, { name }) : say(locale, TEXTS.review.matchIsGone),
    choices: name
      ? [choice(TEXTS.review.same, 'same'), choice(TEXTS.review.different, 'different')]
      : [choice(TEXTS.review.right, 'different')],
    categories: [],
    data: { kind: 'duplicate', table: table.key, ids, match: name ?? null },
  };
}

function aboutGuess(ctx: BooksContext, { side, records }: Guess): ItemQuestion {
  const { locale } = ctx.actor;
  const { party, description, currency = '', category } = records[0] ?? {};
  const ids = records.map(({ id }) => Number(id));
  const choice = (title: string, changes: object): Choice => ({
    title,
    call: { action: 'review_records', input: { table: side, ids, verdict: 'right', ...changes } },
  });
  const days = records.map(({ date }) => date).sort();
  const amount = totalOf(records);
  const purpose = ids.length === 1 || !party ? description?.replace(party ?? '', '').replace(/^: /, '') : undefined;
  const words = oneLine([party, purpose?.trim()].filter(Boolean).join(', '), 70);
  const name = categoryName(ctx, side, category);
  const column = builtInTable(ctx.catalog, side).columns.find(({ key }) => key === 'category');
  const isTaxed = records.some(({ isTaxAssumed }) => isTaxAssumed);
  return {
    subject: [
      words,
      ids.length > 1 && say(locale, TEXTS.review.times, { count: ids.length }),
      signedMoney(amount, currency, locale),
      formatDateRange(days[0] ?? '', days.at(-1) ?? '', locale),
    ]
      .filter(Boolean)
      .join(' · '),
    question: name ? say(locale, TEXTS.review.whetherCategory, { name }) : say(locale, TEXTS.review.whichCategory),
    choices: name
      ? [
          choice(say(locale, TEXTS.review.right), {}),
          ...(isTaxed ? [choice(say(locale, TEXTS.review.rightUntaxed), { tax_rate: '0' })] : []),
        ]
      : [],
    categories: liveOptions(column ?? {}).flatMap(({ key, label }) =>
      key === category ? [] : choice(say(locale, label), { category: key }),
    ),
    data: { kind: 'category', table: side, ids, words, amount, currency, category },
  };
}
