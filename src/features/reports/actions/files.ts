// Answers that are files. Each action's `run` only checks the request. Its `complete` step reads and draws.
import { z } from 'zod';
import { type AsyncActionContext, booksOf, defineAction, type Outcome } from '../../../core/actions/action.js';
import { fileName } from '../../../core/export/files.js';
import { type NewFile, storeGenerated } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { query, tablesIn } from '../../../core/query/actions/query.js';
import type { RatePlan } from '../../../core/query/actions/with-rates.js';
import { readPage } from '../../../core/query/pages.js';
import { type Query, queryInput } from '../../../core/query/schema.js';
import { Refusal } from '../../../core/refusal.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { CHART_KINDS, type ChartKind } from '../chart/chart.js';
import { toPng } from '../chart/picture.js';
import { checkChart, shapeCharts } from '../chart/shape.js';
import { TEXTS } from '../texts.js';
import { exportQuery } from '../workbook.js';

const MAX_CHART_GROUPS = 5000;
const MAX_PICTURES = 4;

const fileInput = z.enum([...CHART_KINDS, 'xlsx']);

interface Order {
  query: Query;
  file?: z.infer<typeof fileInput>;
  /** The answer in words, which goes with a chart. */
  outcome: Outcome & { plan?: RatePlan<Query> };
}

/** Takes the place of `query`, so that a prompt holds the query's schema once and a file costs no further model call. */
export const queryWithFiles = defineAction({
  name: query.name,
  description: query.description,
  input: queryInput.extend({
    file: fileInput.nullish().describe('Only if asked for: a chart of totals, or all rows as a spreadsheet'),
  }),
  roles: query.roles,
  risk: 'read',
  reads: (input) => tablesIn(input),
  keyNeeds: query.keyNeeds,
  async run(ctx, { file, ...asked }): Promise<Outcome & { plan?: Order }> {
    if (!file) {
      const outcome = await query.run(ctx, asked);
      return { ...outcome, plan: outcome.plan && { query: asked, outcome } };
    }
    // Setting a schedule tries `run` alone, so a query that can give no file is refused here.
    const sample = await readPage(ctx, asked, { size: 1, withPrivate: file === 'xlsx' });
    if (file !== 'xlsx') checkChart(asked, sample);
    const outcome = file === 'xlsx' ? { data: null } : await query.run(ctx, asked);
    return { ...outcome, plan: { query: asked, file, outcome } };
  },
  async complete(ctx, { query: asked, file, outcome }: Order) {
    if (file === 'xlsx') return sendWorkbook(ctx, asked);
    const words = outcome.plan ? await query.complete(ctx, outcome.plan) : outcome;
    return file ? sendCharts(ctx, asked, file, words) : words;
  },
});

async function sendWorkbook(ctx: AsyncActionContext, asked: Query): Promise<Outcome> {
  const { locale } = ctx.actor;
  const { file, subject, count } = await exportQuery(booksOf(ctx), asked);
  if (count === 0) return nothing(locale, subject);
  const line = `${subject.join(' · ')} – ${say(locale, TEXTS.spreadsheets.rows, { count })}`;
  return {
    data: { total_rows: count, note: 'The spreadsheet follows your reply.' },
    answer: { text: line, basis: line },
    files: [await store(ctx, file)],
  };
}

async function sendCharts(ctx: AsyncActionContext, asked: Query, kind: ChartKind, outcome: Outcome): Promise<Outcome> {
  const books = booksOf(ctx);
  const page = await readPage(books, { ...asked, limit: null }, { size: MAX_CHART_GROUPS });
  if (page.next && page.grouped) throw new Refusal('limit', 'Too many groups for a chart. Add a filter or a period.');
  const charts = shapeCharts(books, asked, page, kind);
  const files: Attachment[] = [];
  for (const chart of charts.slice(0, MAX_PICTURES)) {
    const name = fileName([chart.currency ?? '', chart.title], 'png');
    files.push(await store(ctx, { name, mimeType: 'image/png', bytes: await toPng(chart, ctx.db) }));
  }
  const undrawn = charts.slice(MAX_PICTURES).map(({ currency }) => currency);
  const chart = [
    files.length > 0 ? 'The chart follows your reply, so give only its main point.' : 'No data, so no chart.',
    files.length > 1 && 'Each currency has its own.',
    undrawn.length > 0 && `Say that there is none for ${undrawn.join(', ')}.`,
    charts.some((each) => each.kind !== kind) && `It has bars, since a ${kind} chart would misstate this data.`,
  ];
  return { ...outcome, data: { ...(outcome.data as object), chart: chart.filter(Boolean).join(' ') }, files };
}

export function nothing(locale: string, subject: string[]): Outcome {
  const line = `${subject.join(' · ')} – ${say(locale, CORE_TEXTS.answers.noData)}`;
  return { data: { note: 'No data: no record matches, so there is no file.' }, answer: { text: line, basis: line } };
}

export function store({ transact, actor }: AsyncActionContext, file: NewFile): Promise<Attachment> {
  return transact((tx) => storeGenerated(tx, actor.userId, file));
}
