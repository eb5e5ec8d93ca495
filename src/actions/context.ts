import { forWriting } from '../books/context.js';
import type { Tx } from '../db/database.js';
import type { Actor } from '../people/actor.js';
import type { ActionContext, Office, Request } from './action.js';
import { wasSent } from './amounts.js';

/** The context for one run of a request. */
export function contextFor(tx: Tx, office: Office, actor: Actor, request: Request): ActionContext {
  const { business, catalog, secrets, connectors } = office;
  const { caution, picks = {} } = request;
  return {
    ...forWriting({ tx, actor, business, catalog, at: new Date(request.at) }),
    secrets,
    connectors,
    forModel: request.forModel || caution !== undefined,
    inView: caution?.inView,
    picks,
    isSent: (amount) => wasSent(amount, caution),
    unsent: [],
  };
}
