// What the import actions need of a file, whether it is a statement or any other sheet.
import type { Table } from '../../core/tables/table.js';
import type { Job } from './job.js';
import type { Match } from './matches.js';
import type { Tally } from './tally.js';

export interface Importer {
  tables: Table[];
  /** Only a statement can keep a line waiting. */
  isStatement: boolean;
  /** Writes nothing. */
  dryRun(): Promise<Findings>;
  findMatches(): Promise<Match[]>;
  write(changeId: number, matches: Match[]): Promise<Findings>;
}

/** What became of a file, or would become of it. */
export interface Findings {
  fileName: string;
  tallies: Tally[];
  /** How a sheet was read. A bank's own formats have none. */
  jobs: Job[];
  statements?: StatementFindings[];
}

export interface StatementFindings {
  /** Lines of the report: above the counts, below them, and at its end. */
  heading: string;
  largest: string[];
  closing: string[];
  isNews: boolean;
  /** Its balances bear out how it was read. */
  isProven: boolean;
  /** For a program. */
  summary: { waiting: number; to_review: number } & Record<string, unknown>;
}

/** Called during each stage with the number of lines read so far. */
export type Progress = (stage: 'checking' | 'importing', done: number, total: number) => void;
