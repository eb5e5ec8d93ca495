// The steps of an import, for every caller: survey the file, choose its table, do a dry run, write.

import { hash } from 'node:crypto';
import { type AsyncActionContext, booksOf } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import { inSavepoint } from '../../core/db/savepoint.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { loadCatalog } from '../../core/tables/catalog.js';
import type { WriteContext } from '../../core/tables/context.js';
import { appendEdits } from '../../core/tables/history.js';
import type { Table } from '../../core/tables/table.js';
import { createTable } from '../../core/tables/tables.js';
import { isMoneyTable } from '../money/index.js';
import { accepted, dryRun, type Job, layoutOf, write } from './job.js';
import { createMatcher, type Match } from './matches.js';
import type { Options } from './options.js';
import { isStatement } from './reading/direction.js';
import type { Reading } from './reading/formats.js';
import { rememberLayout } from './reading/layouts.js';
import { openReading } from './reading/open.js';
import { createReader } from './reading/reader.js';
import type { Source } from './reading/source.js';
import { chooseTables, designTable } from './reading/target.js';
import type { Tally } from './tally.js';
import { TEXTS } from './texts.js';

/** Called during each stage with the number of lines read so far. */
export type Progress = (stage: 'checking' | 'importing', done: number, total: number) => void;

export interface Finding {
  job: Job;
  tally: Tally;
}

export class Import {
  private constructor(
    private readonly services: AsyncActionContext,
    private readonly jobs: Job[],
    private readonly progress?: Progress,
  ) {}

  /** Throws a `Question` for whatever the file and the options leave open. */
  static async open(
    services: AsyncActionContext,
    source: Source,
    options: Options,
    progress?: Progress,
  ): Promise<Import> {
    const ctx = booksOf(services);
    const { locale } = ctx.actor;
    const reading = await openReading(services, ctx, source, options);
    const made = options.create ? await tableMadeBy(services) : undefined;
    const isNew = options.create !== undefined && !made;
    const tables = made ? [made] : isNew ? [await sketchTable(services, reading)] : chooseTables(ctx, reading);
    const jobs = tables.map((table) => {
      const reader = createReader(ctx, reading, table);
      return { services, ctx, reading, table, reader, isNew };
    });
    const isSplit = ({ table, reader }: Job): boolean =>
      isMoneyTable(table) &&
      reader.signs !== 'as-is' &&
      (options.signs !== undefined || isStatement(reading, reader.mapping));
    // Each line would go into both tables.
    if (jobs.length > 1 && !jobs.every(isSplit)) throw new Refusal('invalid', say(locale, TEXTS.refusals.notStatement));
    return new Import(services, jobs, progress);
  }

  get tables(): Table[] {
    return this.jobs.map(({ table }) => table);
  }

  /** Writes nothing. */
  async dryRun(): Promise<Finding[]> {
    const advance = this.advancer('checking');
    const findings: Finding[] = [];
    for (const job of this.jobs) findings.push({ job, tally: await dryRun(job, advance, await matcherFor(job)) });
    return findings;
  }

  /** Skips the dry run when the books hold nothing that a line could match. */
  async findMatches(): Promise<Match[]> {
    const advance = this.advancer('checking');
    const found: Match[][] = [];
    for (const job of this.jobs) {
      const matcher = await matcherFor(job);
      if (matcher) found.push((await dryRun(job, advance, matcher)).matches);
    }
    return found.flat();
  }

  async write(changeId: number, matches: Match[]): Promise<Finding[]> {
    const advance = this.advancer('importing');
    const layouts = this.jobs.map(layoutOf);
    const findings: Finding[] = [];
    for (const planned of this.jobs) {
      const job = { ...planned, table: await this.services.transact((tx) => begin(tx, planned, changeId, layouts)) };
      findings.push({ job, tally: await write(job, advance, changeId, accepted(job.reading, matches)) });
    }
    return findings;
  }

  private advancer(stage: Parameters<Progress>[0]): (lines: number) => void {
    const total = this.jobs.reduce((sum, { reading }) => sum + reading.survey.lineCount, 0);
    let done = 0;
    return (lines) => {
      done += lines;
      this.progress?.(stage, done, total);
    };
  }
}

/** A hash of the matches that a person was shown, so that their tap applies to those and no others. */
export function digestOf(matches: Match[]): string {
  return hash('sha256', JSON.stringify(matches.map(({ line, id, invoice }) => [line, id, invoice])));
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
    throw new Refusal('forbidden', say(ctx.actor.locale, TEXTS.refusals.onlyAdminCreates));
  return createTable(ctx, designTable(reading, reading.options.create ?? ''));
}
