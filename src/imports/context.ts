import type { SlowContext } from '../actions/action.js';
import { forWriting, type WriteContext } from '../books/context.js';

/** The books as the slow part of an action sees them. A file's amounts are all the sender's own. */
export function booksOf({ db, actor, office: { business, catalog }, request }: SlowContext): WriteContext {
  return forWriting({ tx: db, actor, business, catalog, at: new Date(request.at) });
}
