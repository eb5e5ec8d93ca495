// Answers that are files. Each action's `run` only checks the request. Its `complete` step reads and draws.
import { z } from 'zod';
import { type AsyncActionContext, booksOf, defineAction, type Outcome } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { fileName } from '../../../core/export/files.js';
import { type NewFile, storeGenerated } from '../../../core/files/store.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { query } from '../../../core/query/actions/query.js';
import type { RatePlan } from '../../../core/query/actions/with-rates.js';
import { readPage } from '../../../core/query/pages.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import { type Query, queryInput } from '../../../core/query/schema.js';
import { Refusal } from '../../../core/refusal.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type Handover, moneyTables, prepareHandover } from '../accountant/handover.js';
import { fixed } from '../accountant/summary.js';
import { balanceOf, byCurrency } from '../accountant/totals.js';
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

export const exportForAccountant = defineAction({
  name: 'export_for_accountant',
  description: "Gives the user a period's workbook (profit, tax, records) and receipts, to forward to an accountant.",
  input: z.object({ period: z.string().describe('As in query') }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { period }) {
    if (moneyTables(ctx).open.length === 0)
      throw new Refusal('forbidden', say(ctx.actor.locale, CORE_TEXTS.refusals.notForRole));
    const title = showPeriod(parsePeriod(period, ctx.at, ctx.actor.timezone), ctx.actor.locale);
    return { data: null, plan: { period, title } };
  },
  async complete(ctx, { period, title }: { period: string; title: string }) {
    // The model names no column here, so private ones can go into the file, which it never reads.
    const books = { ...booksOf(ctx), forModel: false };
    const receipts: Attachment[] = [];
    const put = async (file: NewFile): Promise<void> => void receipts.push(await store(ctx, file));
    const handover = await prepareHandover(books, period, { put, signal: ctx.signal });
    if (!handover) return nothing(ctx.actor.locale, [title]);
    return describeHandover(ctx, handover, [await store(ctx, handover.workbook), ...receipts]);
  },
});

async function sendWorkbook(ctx: AsyncActionContext, asked: Query): Promise<Outcome> {
  const { locale } = ctx.actor;
  const { file, subject, count } = await exportQuery(booksOf(ctx), asked);
  if (count === 0) return nothing(locale, subject);
  const line = `${subject.join(' · ')} → ${say(locale, TEXTS.spreadsheets.rows, { count })}`;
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

function describeHandover(ctx: AsyncActionContext, { summary, survey }: Handover, files: Attachment[]): Outcome {
  const { locale, period, hasProfit, tables, notes } = summary;
  const isHidden = booksOf(ctx).forModel && tables.some(({ columns }) => columns.some((column) => column.private));
  const profits = (hasProfit && !isHidden ? byCurrency(summary.shares, summary.currency) : []).map((shares) => {
    const [{ currency }] = shares;
    return { currency, net_profit: fixed(balanceOf(shares).net, currency) };
  });
  const shown = profits.map(({ currency, net_profit }) => formatMoney(net_profit, currency, locale)).join(', ');
  const counts = { records: survey.records, receipts: survey.captions.size, bare: survey.bare };
  const lines = [
    ...(shown ? [say(locale, TEXTS.accountant.netProfit, { amounts: shown })] : []),
    say(locale, TEXTS.accountant.tally, counts),
    ...notes,
  ];
  return {
    data: {
      period,
      profits,
      records: counts.records,
      receipts: counts.receipts,
      expenses_without_receipt: counts.bare,
      note: 'The files follow your reply. Nothing went to the accountant: tell the user to forward them.',
    },
    answer: {
      text: [`📎 *${period}*`, ...lines, say(locale, TEXTS.accountant.forward)].join('\n'),
      basis: `${period} → ${lines.join(' ')}`,
    },
    files,
  };
}

function nothing(locale: string, subject: string[]): Outcome {
  const line = `${subject.join(' · ')} → ${say(locale, CORE_TEXTS.answers.noData)}`;
  return { data: { note: 'No data: no record matches, so there is no file.' }, answer: { text: line, basis: line } };
}

function store({ transact, actor }: AsyncActionContext, file: NewFile): Promise<Attachment> {
  return transact((tx) => storeGenerated(tx, actor.userId, file));
}
