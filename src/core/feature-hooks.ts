// Where a feature takes part in the core's own work. The core calls these on every feature, and knows none by name.
import type { Action, ActionContext, AppContext, AsyncActionContext } from './actions/action.js';
import type { Actor } from './auth/actor.js';
import type { Tx } from './db/database.js';
import type { Sql } from './db/sql.js';
import type { Label } from './i18n/translate.js';
import type { RateKey } from './query/conversion.js';
import type { BooksContext } from './tables/context.js';
import type { Table } from './tables/table.js';

export interface FeatureHooks {
  /** Finds an action that is defined at run time. */
  findAction?(app: AppContext, name: string): Action | undefined;
  /** Actions for the agents that work with figures, which cannot see another agent's results. */
  calculators?(app: AppContext, actor: Actor): Action[];
  exchangeRates?: ExchangeRates;
  bulkChanges?: BulkChanges;
  personalData?: PersonalData;
  /** A sentence for each thing of the feature's that stops with the removal. */
  dependents?(ctx: BooksContext, removal: Removal): Promise<string[]>;
  /** Ends what the feature keeps for an API key that has been revoked. */
  onKeyRevoked?(tx: Tx, keyId: number): Promise<unknown>;
}

/** A table that is archived, or an API key that is revoked. */
export type Removal = { table: string; keyId?: never } | { keyId: number; table?: never };

/** In the data of an action that removes something, so that a dry run can name them first. */
export interface Dependents {
  dependents: string[];
}

/** What features keep in every context. A feature adds its fields with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: features fill it.
export interface FeatureState {}

export interface ExchangeRates {
  areOn(app: AppContext): boolean;
  /** Fetches and stores them. */
  refresh(ctx: AsyncActionContext, due: RateKey[]): Promise<void>;
}

/** Changes that are too large for one transaction, or to be searched. */
export interface BulkChanges {
  /** The action that makes them. A run of it without edits did nothing at all. */
  action: string;
  /** Selects their ids. */
  ids: Sql;
  /** Refuses as any undo does, and otherwise gives a line for the card. */
  planUndo(ctx: ActionContext, changeId: number): Promise<string>;
  undo(ctx: AsyncActionContext, changeId: number): Promise<void>;
  /** The refusal to undo such an undo. */
  cannotRedo: Label;
  /** Whether one of the actor's may have put someone else's words into the table. */
  mayHaveFilled(ctx: ActionContext, table: Table): Promise<boolean>;
}

/** What a feature keeps of a person's words, which they may see and have erased. */
export interface PersonalData {
  /** Selects the time, the kind, an id as text and the details as JSON. */
  entries?(userId: Sql): Sql;
  /** Gives the counts to report. */
  erase?(tx: Tx, userId: Sql): Promise<Record<string, number>>;
  /** Deletes what the feature keeps about the files in `gone`. */
  eraseWithFiles?(gone: Sql): Sql;
}

export async function dependentsOf({ features }: AppContext, ctx: BooksContext, removal: Removal): Promise<string[]> {
  const lines: string[] = [];
  for (const feature of features) lines.push(...((await feature.dependents?.(ctx, removal)) ?? []));
  return lines;
}

export function bulkChangesOf({ features }: AppContext): BulkChanges | undefined {
  return features.find(({ bulkChanges }) => bulkChanges)?.bulkChanges;
}
