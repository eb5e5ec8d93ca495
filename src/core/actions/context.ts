import type { Actor } from '../auth/actor.js';
import type { Tx } from '../db/database.js';
import { forWriting } from '../tables/context.js';
import type { ActionContext, AppContext, Request } from './action.js';
import { wasSent } from './amounts.js';

/** The context for one run of a request. */
export function contextFor(tx: Tx, app: AppContext, actor: Actor, request: Request): ActionContext {
  const { business, catalog } = app;
  const { caution, picks = {} } = request;
  return {
    ...app,
    ...forWriting({ tx, actor, business, catalog, at: new Date(request.at) }),
    forModel: request.forModel || caution !== undefined,
    inView: caution?.inView,
    picks,
    isSent: (amount) => wasSent(amount, caution),
    unsent: [],
  };
}
