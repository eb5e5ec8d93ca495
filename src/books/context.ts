import type { Tx } from '../db/database.js';
import type { Actor } from '../people/actor.js';
import type { Business } from '../people/business.js';
import type { Catalog } from './table.js';

/** All that reading or writing the books needs. */
export interface BooksContext {
  tx: Tx;
  actor: Actor;
  business: Business;
  catalog: Catalog;
  /** When the request was made. "Today" is this moment in the actor's time zone. */
  at: Date;
}
