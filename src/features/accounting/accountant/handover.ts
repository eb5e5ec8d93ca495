// What an accountant needs of a period: one workbook, and PDFs of the receipts, the invoices and the journal.
import type { AsyncServices } from '../../../core/actions/action.js';
import { fileName, gather } from '../../../core/export/files.js';
import { type Sheet, writeWorkbook, XLSX_TYPE } from '../../../core/export/xlsx.js';
import type { NewFile } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import type { QueryContext } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import type { Table } from '../../../core/tables/table.js';
import { lineTable } from '../../banking/index.js';
import { issuedPdf } from '../../invoices/index.js';
import { moneyTables } from '../../money/index.js';
import { journalFile, whyNot } from '../formats/index.js';
import { FORMAT_NAMES } from '../formats/names.js';
import { mayReadJournal } from '../journal/actions.js';
import { entriesFrom, type Journal, readHead, readPage } from '../journal/journal.js';
import { isComparable, readSources, type Source, within } from '../journal/sources.js';
import { readProfit } from '../reports/profit.js';
import { readTax } from '../reports/tax.js';
import type { DayRange } from '../settings/policy.js';
import { journalSheet, openItemsSheet, statementsSheet } from './lists.js';
import { bindReceipts, type Shelf } from './receipts.js';
import { hasRows, recordsSheet, type Survey, survey } from './records.js';
import { type Figures, type Summary, summarySheets } from './summary.js';
import { TEXTS } from './texts.js';

/** With more, the journal's files would outgrow what a chat carries. */
const MAX_JOURNAL_RECORDS = 20_000;

export interface Handover {
  summary: Summary;
  survey: Survey;
  workbook: NewFile;
}

type Services = Shelf & Pick<AsyncServices, 'transact'>;

/**
 * Resolves to nothing for a period without records or debts. No transaction is open meanwhile, so the totals are read
 * before and after, and the work is refused if they differ: the sheets must agree with each other.
 */
export async function prepareHandover(
  books: QueryContext,
  period: string,
  services: Services,
): Promise<Handover | undefined> {
  const { actor } = books;
  const { locale } = actor;
  const sources = await readSources(books);
  const ctx = withCategories(books, sources);
  const days = parsePeriod(period, ctx.at, actor.timezone);
  const { open: tables, closed } = moneyTables(ctx);
  const debts = await withRows(
    ctx,
    sources.flatMap(({ isDebt, table }) => (isDebt ? table : [])),
    period,
  );
  const figures = await readFigures(ctx, sources, days);
  const found = await survey(ctx, [...tables, ...debts], period);
  if (found.records === 0 && debts.length === 0) return undefined;

  const isWhole = mayReadJournal(ctx, sources);
  const summary: Summary = {
    ...figures,
    locale,
    catalog: ctx.catalog,
    currency: ctx.business.currency,
    period: showPeriod(days, locale),
    tables,
    hasProfit: tables.length === 2 && isComparable(sources),
    notes: [
      ...tables
        .filter((table) => rowScopeOf(actor, table, 'read') === 'own')
        .map(({ label }) => say(locale, TEXTS.accountant.ownOnly, { table: say(locale, label), name: actor.name })),
      ...(closed.length > 0 ? [say(locale, TEXTS.accountant.closed, { name: actor.name })] : []),
      ...(found.hasOutside ? [say(locale, TEXTS.accountant.outsideNote)] : []),
      ...(isWhole && found.records > MAX_JOURNAL_RECORDS ? [say(locale, TEXTS.journal.tooLong)] : []),
    ],
  };
  const places = await bindReceipts(ctx, found.captions, summary.period, services, found);
  await bindInvoices(ctx, sources, days, summary.period, services);
  const listed = [...tables, ...debts, ...(await withRows(ctx, [lineTable(ctx.catalog)], period))];
  const sheets = [
    ...summarySheets(summary),
    ...listed.map((table) => recordsSheet(ctx, table, period, places)),
    ...(await openItemsSheet(ctx, days)),
    ...(isWhole ? await statementsSheet(ctx, days) : []),
    ...(isWhole && found.records <= MAX_JOURNAL_RECORDS ? [await packJournal(ctx, sources, days, services)] : []),
  ];
  const bytes = await gather(writeWorkbook(sheets), locale);
  if (JSON.stringify(await readFigures(ctx, sources, days)) !== JSON.stringify(figures)) {
    throw Refusal.plain('conflict', say(locale, TEXTS.accountant.moving));
  }
  const name = fileName([say(locale, TEXTS.accountant.books), summary.period], 'xlsx');
  return { summary, survey: found, workbook: { name, mimeType: XLSX_TYPE, bytes } };
}

async function readFigures(ctx: QueryContext, sources: Source[], days: DayRange): Promise<Figures> {
  return {
    byPayments: await readProfit(ctx, sources, days, 'payments'),
    byInvoices: await readProfit(ctx, sources, days, 'invoices'),
    tax: await readTax(ctx, sources, days),
  };
}

/** Categories decide what counts towards profit even once their column is archived, so the sheets must show them. */
function withCategories(ctx: QueryContext, sources: Source[]): QueryContext {
  const catalog = new Map(ctx.catalog);
  for (const { table } of sources) {
    const columns = table.columns.map((each) => (each.key === 'category' ? { ...each, archived: undefined } : each));
    catalog.set(table.key, { ...table, columns });
  }
  return { ...ctx, catalog };
}

/** Those in which the actor may read something of the period. */
async function withRows(ctx: QueryContext, tables: Table[], period: string): Promise<Table[]> {
  const filled: Table[] = [];
  for (const table of tables) {
    if (rowScopeOf(ctx.actor, table, 'read') !== 'none' && (await hasRows(ctx, table, period))) filled.push(table);
  }
  return filled;
}

/** Invoices and credit notes as they were issued. */
async function bindInvoices(
  ctx: QueryContext,
  sources: Source[],
  days: DayRange,
  period: string,
  services: Services,
): Promise<void> {
  const invoices = sources.find(({ name }) => name === 'invoice');
  if (!invoices) return;
  const issued = await ctx.tx.$queryRaw<{ id: string; number: string; date: string; fileId: number | null }[]>`
    SELECT t.id::text, t.number, t.date::text, p.file_id AS "fileId"
    FROM books.invoice t JOIN invoice_papers p ON p.invoice_id = t.id
    WHERE ${invoices.where} AND ${within(days)} ORDER BY t.date, t.id`;
  const captions = new Map<number, string>();
  for (const { id, number, date, fileId } of issued) {
    captions.set(fileId ?? (await issuedPdf(services.transact, id)).fileId, `${number} · ${date}`);
  }
  await bindReceipts(ctx, captions, period, services, {
    title: TEXTS.accountant.invoices,
    originals: new Set(captions.keys()),
  });
}

/** Puts the journal's files into a PDF, since WhatsApp takes no CSV, and resolves to its sheet. */
async function packJournal(ctx: QueryContext, sources: Source[], days: DayRange, { put }: Shelf): Promise<Sheet> {
  const { locale } = ctx.actor;
  const head = await readHead(ctx, sources, days);
  const entries = [];
  for await (const page of entriesFrom((after) => readPage(ctx, sources, head, after))) entries.push(page);
  const journal: Journal = { head, pages: entries };
  const files: NewFile[] = [];
  // DATEV is for Germany, which counts in euros.
  for (const format of FORMAT_NAMES.filter(
    (each) => !whyNot(each, head) && (each !== 'datev' || head.currency === 'EUR'),
  )) {
    const { name, mimeType, content } = journalFile(format, journal);
    files.push({ name, mimeType, bytes: await gather(content, locale) });
  }
  // The page's font has Western letters only.
  const printed = /\p{Script=Latin}/u.test(say(locale, TEXTS.journal.title)) ? locale : 'en';
  const title = [say(printed, TEXTS.journal.title), showPeriod(days, printed)];
  const { envelope } = await import('./bind.js');
  const bytes = await envelope([title.join(' · '), say(printed, TEXTS.journal.attached)], files);
  await put({ name: fileName(title, 'pdf'), mimeType: 'application/pdf', bytes });
  return journalSheet(ctx, journal);
}
