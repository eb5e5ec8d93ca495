// Imports a bank's statements. Banking plans and books them; this reads the file, keeps to chunks and counts the lines.
import { type AsyncActionContext, booksOf } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import type { WriteContext } from '../../core/tables/context.js';
import { appendEdits } from '../../core/tables/history.js';
import type { Table } from '../../core/tables/table.js';
import { isNews, type Plan, PlanOutdated, planStatement, storeLines, storeStatement } from '../banking/index.js';
import type { Findings, Importer, Progress } from './importer.js';
import { CHUNK_LINES, type Job, refreshStatistics } from './job.js';
import { type Match, verdictOn } from './matches.js';
import type { Options } from './options.js';
import { rememberLayout } from './reading/layouts.js';
import { countPlan, findingsOf, matchesIn } from './statement-report.js';
import type { FileLine, FileStatement } from './statement-sources.js';
import { beginChunk } from './store.js';
import type { Tally } from './tally.js';

export interface StatementFile {
  name: string;
  statements: FileStatement[];
  /** One for expense and one for revenue, which hold what could not be read. */
  tallies: Tally[];
  jobs: Job[];
}

export class StatementImport implements Importer {
  readonly isStatement = true;
  private readonly ctx: WriteContext;
  private plans: Plan<FileLine>[] = [];

  constructor(
    private readonly services: AsyncActionContext,
    private readonly file: StatementFile,
    private readonly options: Options,
    private readonly progress?: Progress,
  ) {
    this.ctx = booksOf(services);
  }

  get tables(): Table[] {
    return this.file.tallies.map(({ table }) => table);
  }

  async dryRun(): Promise<Findings> {
    if (this.plans.length === 0) await this.planAll();
    return this.findings();
  }

  /** A model is asked for categories only now, when the import is meant. */
  async findMatches(): Promise<Match[]> {
    await this.planAll(this.services.ask);
    return this.tables.flatMap(({ key }) => this.plans.flatMap((plan) => matchesIn(this.ctx, plan, key)));
  }

  /** It can run again after a crash, and then finds the lines that it has stored known. */
  async write(changeId: number): Promise<Findings> {
    const planned = this.plans;
    this.plans = [];
    for (const [place, statement] of this.file.statements.entries()) {
      // A later account is planned on what the earlier ones have booked, such as the first half of a transfer.
      let plan = (place === 0 && planned[0]) || (await this.plan(statement, this.services.ask));
      while (!(await this.store(plan, changeId))) plan = await this.plan(statement, this.services.ask);
      this.plans.push(plan);
    }
    if (this.plans.some(({ entries }) => entries.length > CHUNK_LINES)) {
      for (const table of this.tables) await refreshStatistics({ ctx: this.ctx, table });
    }
    return this.findings(changeId);
  }

  private async planAll(ask?: AsyncActionContext['ask']): Promise<void> {
    this.plans = [];
    for (const statement of this.file.statements) this.plans.push(await this.plan(statement, ask));
  }

  private plan(statement: FileStatement, ask?: AsyncActionContext['ask']): Promise<Plan<FileLine>> {
    const { options, file } = this;
    return planStatement(this.ctx, statement, {
      ask,
      account: this.accountName(statement),
      mayAsk: statement === file.statements[0],
      countsTransfers: options.transfers === 'count',
      verdictOn: (line) => verdictOn(options, line),
    });
  }

  /** The name is for the file's first account. A wallet that holds several currencies has an account for each. */
  private accountName(statement: FileStatement): string | undefined {
    const [{ statements }, name] = [this.file, this.options.account];
    const own = statements.filter(({ account }) => account?.id === statements[0]?.account?.id);
    if (!name || !own.includes(statement)) return undefined;
    const main = own.find(({ currency }) => currency === this.ctx.business.currency) ?? own[0];
    return statement === main ? name : `${name} ${statement.currency}`;
  }

  /** False if another import has come between. What is stored by then stays. */
  private async store(plan: Plan<FileLine>, changeId: number): Promise<boolean> {
    if (!isNews(plan)) return true;
    const { entries } = plan;
    let destination: Awaited<ReturnType<typeof storeStatement>> | undefined;
    try {
      for (let start = 0; start === 0 || start < entries.length; start += CHUNK_LINES) {
        this.services.signal?.throwIfAborted();
        await this.services.transact(async (tx) => {
          const ctx = { ...this.ctx, tx, edits: [] };
          await beginChunk(ctx, changeId);
          if (!destination) await this.begin(tx, plan, changeId);
          destination ??= await storeStatement(ctx, plan, changeId);
          const recordIds = await storeLines(ctx, destination, entries.slice(start, start + CHUNK_LINES));
          await appendEdits(tx, changeId, ctx.edits);
          await keepFingerprints(tx, changeId, recordIds);
        });
        this.progress?.('importing', Math.min(start + CHUNK_LINES, entries.length), entries.length);
      }
      return true;
    } catch (error) {
      if (error instanceof PlanOutdated) return false;
      throw error;
    }
  }

  private async begin(tx: Tx, { statement }: Plan, changeId: number): Promise<void> {
    const data = { changeId, fileName: this.file.name, layouts: statement.layouts };
    await tx.import.createMany({ data, skipDuplicates: true });
    for (const { reading, table } of this.file.jobs)
      await rememberLayout({ ...this.ctx, tx }, changeId, reading, table);
  }

  /** `changeId` is set once the plans are carried out. */
  private async findings(changeId?: number): Promise<Findings> {
    const { name, tallies, jobs, statements } = this.file;
    const findings = [];
    for (const [place, plan] of this.plans.entries()) {
      countPlan(this.ctx, plan, tallies, changeId);
      findings.push(await findingsOf(this.ctx, plan, statements[place] as FileStatement, changeId !== undefined));
    }
    return { fileName: name, tallies, jobs, statements: findings };
  }
}

/** So that importing one direction of the same sheet later adds nothing. Such a trace says nothing of a deletion. */
async function keepFingerprints(tx: Tx, changeId: number, recordIds: Map<FileLine, string>): Promise<void> {
  const rows = [...recordIds].flatMap(([{ fingerprint }, id]) => (fingerprint ? { fingerprint, id } : []));
  await tx.$executeRaw`INSERT INTO imported_lines (fingerprint, change_id, record_id, matched)
    SELECT fingerprint, ${changeId}::int, id, true
    FROM jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) AS r (fingerprint uuid, id text) ON CONFLICT DO NOTHING`;
}
