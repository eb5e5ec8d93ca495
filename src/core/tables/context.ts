import type { Actor } from '../auth/actor.js';
import type { Business } from '../business.js';
import type { Tx } from '../db/database.js';
import { localDay } from '../i18n/region.js';
import type { Catalog, Row, Table } from './table.js';

/** All that reading the books needs. */
export interface BooksContext {
  tx: Tx;
  actor: Actor;
  business: Business;
  catalog: Catalog;
  /** When the request was made. "Today" is this moment in the actor's time zone. */
  at: Date;
}

export interface RowEdit {
  table: string;
  recordId: string;
  before: Row | null;
  after: Row | null;
}

export interface DefinitionEdit {
  table: string;
  recordId: null;
  before: Table | null;
  after: Table;
}

export type Edit = RowEdit | DefinitionEdit;

/** The person's answers to the questions that a request has raised so far. */
export type Picks = Readonly<Record<string, string>>;

export interface WriteContext extends BooksContext {
  /** Every write adds to this, and the whole becomes one change in the history. */
  edits: Edit[];
  /** The changes that this one reverses. */
  undoes: number[];
  picks: Picks;
}

/** A context with nothing written yet. */
export function forWriting(books: BooksContext): WriteContext {
  return { ...books, edits: [], undoes: [], picks: {} };
}

export interface RecordRef {
  table: string;
  id: string;
}

export function today({ at, actor }: BooksContext): string {
  return localDay(at, actor.timezone);
}
