// The steps of an import, for every caller: survey the file, choose its table, do a dry run, write.

import { type AsyncActionContext, booksOf } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { say } from '../../core/i18n/translate.js';
import { Question } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { isUnrestricted } from '../../core/tables/access.js';
import { loadCatalog } from '../../core/tables/catalog.js';
import type { WriteContext } from '../../core/tables/context.js';
import { appendEdits } from '../../core/tables/history.js';
import type { Table } from '../../core/tables/table.js';
import { createTable } from '../../core/tables/tables.js';
import { SIDES } from '../banking/index.js';
import { isMoneyTable } from '../money/index.js';
import { bankFormatOf } from './bank-formats/index.js';
import type { Findings, Importer, Progress } from './importer.js';
import { accepted, dryRun, type Job, layoutOf, write } from './job.js';
import { createMatcher, type Match } from './matches.js';
import type { Options } from './options.js';
import { isStatement } from './reading/direction.js';
import type { Reading } from './reading/formats.js';
import { rememberLayout } from './reading/layouts.js';
import { openReading } from './reading/open.js';
import { createReader } from './reading/reader.js';
import { firstBytes, type Source } from './reading/source.js';
import { chooseTables, designTable, importableTable } from './reading/target.js';
import { StatementImport } from './statement-import.js';
import { fromBankFile, fromSheet } from './statement-sources.js';
import { Tally } from './tally.js';
import { TEXTS } from './texts.js';

/** A statement is held in memory. A longer sheet is streamed into records alone. */
const MAX_STATEMENT_LINES = 100_000;

/** Throws a `Question` for whatever the file and the options leave open. */
export async function openImport(
  services: AsyncActionContext,
  source: Source,
  options: Options,
  progress?: Progress,
): Promise<Importer> {
  const ctx = booksOf(services);
  const { locale } = ctx.actor;
  const { name } = source;
  const format = bankFormatOf(await firstBytes(source));
  if (format) {
    const statements = await fromBankFile(source, format, locale, options);
    const tallies = statementTables(ctx, options).map((table) => new Tally(table));
    return new StatementImport(services, { name, statements, tallies, jobs: [] }, options, progress);
  }
  if (options.account) statementTables(ctx, options);

  const reading = await openReading(services, ctx, source, options);
  const made = options.create ? await tableMadeBy(services) : undefined;
  const isNew = options.create !== undefined && !made;
  const tables = made ? [made] : isNew ? [await sketchTable(services, reading)] : chooseTables(ctx, reading);
  const jobs = tables.map((table) => ({
    services,
    ctx,
    reading,
    table,
    reader: createReader(ctx, reading, table),
    isNew,
  }));
  const isSplit = ({ table, reader }: Job): boolean =>
    isMoneyTable(table) &&
    reader.signs !== 'as-is' &&
    (options.signs !== undefined || isStatement(reading, reader.mapping));
  // Each line would go into both tables.
  if (jobs.length > 1 && !jobs.every(isSplit)) throw Refusal.plain('invalid', say(locale, TEXTS.refusals.notStatement));
  const isDated = jobs.every(({ reader }) => reader.mapping.fields.has('date'));
  if (jobs.length === 1 || !isUnrestricted(ctx.actor) || !isDated || reading.survey.lineCount > MAX_STATEMENT_LINES) {
    if (options.account)
      throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noAccountForThis, { count: MAX_STATEMENT_LINES }));
    return new SheetImport(services, jobs, progress);
  }

  // The words that suggest a transfer stand in where no rule knows the line.
  reading.options = { ...reading.options, transfers: options.transfers ?? 'keep-out' };
  const tallies = tables.map((table) => new Tally(table));
  const statements = await fromSheet(jobs, tallies, advancer(jobs, 'checking', progress));
  return new StatementImport(services, { name, statements, tallies, jobs }, options, progress);
}

/** A statement is of a whole account, so it takes both tables, and the right to everyone's records. */
function statementTables(ctx: WriteContext, { into = [...SIDES], create }: Options): Table[] {
  const { locale } = ctx.actor;
  if (!isUnrestricted(ctx.actor)) throw Refusal.plain('forbidden', say(locale, TEXTS.refusals.onlyAdminStatements));
  const tables = SIDES.map((side) => importableTable(ctx, side));
  if (!create && SIDES.every((side) => into.includes(side))) return tables;
  const title = tables.map(({ label }) => say(locale, label)).join(' + ');
  throw new Question<Options>(say(locale, TEXTS.questions.bothTables), [
    { title, options: { into: [...SIDES], create: undefined } },
  ]);
}

class SheetImport implements Importer {
  readonly isStatement = false;

  constructor(
    private readonly services: AsyncActionContext,
    private readonly jobs: Job[],
    private readonly progress?: Progress,
  ) {}

  get tables(): Table[] {
    return this.jobs.map(({ table }) => table);
  }

  async dryRun(): Promise<Findings> {
    const advance = advancer(this.jobs, 'checking', this.progress);
    const tallies: Tally[] = [];
    for (const job of this.jobs) tallies.push(await dryRun(job, advance, await matcherFor(job)));
    return findingsOf(this.jobs, tallies);
  }

  /** Skips the dry run when the books hold nothing that a line could match. */
  async findMatches(): Promise<Match[]> {
    const advance = advancer(this.jobs, 'checking', this.progress);
    const found: Match[][] = [];
    for (const job of this.jobs) {
      const matcher = job.reading.options.matches === 'different' ? undefined : await matcherFor(job);
      if (matcher) found.push((await dryRun(job, advance, matcher)).matches);
    }
    return found.flat();
  }

  async write(changeId: number, matches: Match[]): Promise<Findings> {
    const advance = advancer(this.jobs, 'importing', this.progress);
    const layouts = this.jobs.map(layoutOf);
    const [jobs, tallies]: [Job[], Tally[]] = [[], []];
    for (const planned of this.jobs) {
      const job = { ...planned, table: await this.services.transact((tx) => begin(tx, planned, changeId, layouts)) };
      jobs.push(job);
      tallies.push(await write(job, advance, changeId, accepted(job.reading, matches)));
    }
    return findingsOf(jobs, tallies);
  }
}

function findingsOf(jobs: Job[], tallies: Tally[]): Findings {
  return { fileName: jobs[0]?.reading.sheet.name ?? '', jobs, tallies };
}

function advancer(jobs: Job[], stage: Parameters<Progress>[0], progress?: Progress): (lines: number) => void {
  const total = jobs.reduce((sum, { reading }) => sum + reading.survey.lineCount, 0);
  let done = 0;
  return (lines) => {
    done += lines;
    progress?.(stage, done, total);
  };
}

function matcherFor(job: Job): ReturnType<typeof createMatcher> {
  return createMatcher(job.ctx, job.table, layoutOf(job), job.reading.options.reworded);
}

async function begin(tx: Tx, { ctx, reading, table, isNew }: Job, changeId: number, layouts: string[]): Promise<Table> {
  const data = { changeId, fileName: reading.sheet.name, layouts };
  await tx.import.createMany({ data, skipDuplicates: true });
  await rememberLayout({ ...ctx, tx }, changeId, reading, table);
  if (!isNew) return table;
  const writing = { ...ctx, tx, edits: [] };
  const made = await makeTable(writing, reading);
  await appendEdits(tx, changeId, writing.edits);
  return made;
}

/** The table that this same import made before a crash. */
async function tableMadeBy({ db, changeId }: AsyncActionContext): Promise<Table | undefined> {
  const edit = changeId && (await db.edit.findFirst({ where: { changeId, recordId: null } }));
  return edit ? (await loadCatalog(db)).get(edit.tableKey) : undefined;
}

function sketchTable(services: AsyncActionContext, reading: Reading): Promise<Table> {
  return services.transact((tx) =>
    inSavepoint(
      tx,
      () => makeTable({ ...booksOf(services), tx }, reading),
      () => false,
    ),
  );
}

function makeTable(ctx: WriteContext, reading: Reading): Promise<Table> {
  if (ctx.actor.role !== 'admin')
    throw Refusal.plain('forbidden', say(ctx.actor.locale, TEXTS.refusals.onlyAdminCreates));
  return createTable(ctx, designTable(reading, reading.options.create ?? ''));
}
