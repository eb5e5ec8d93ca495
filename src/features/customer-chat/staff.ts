// The business's side of what happens without anyone's request: on the clock, or on a customer's message.
import type { AppContext, Reply } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findActor, findAdmins, operatorOf } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import type { BooksContext } from '../../core/tables/context.js';

/** The books as Kontor itself reads them. It sees everything, so callers name the one customer that they mean. */
export function ownBooks(tx: Tx, { business, catalog }: AppContext): BooksContext {
  return { tx, business, catalog, actor: operatorOf(business), at: new Date() };
}

/** Nobody for a key, for the operator and for a user who has left. */
export async function findSender(tx: Tx, app: AppContext, senderId: number | null): Promise<Actor | undefined> {
  const sender = senderId === null ? undefined : await findActor(tx, app.business, senderId);
  return sender?.kind === 'user' ? sender : undefined;
}

/** Tells the admins, and whoever sent the message that it is about. */
export async function tellStaff(
  tx: Tx,
  app: AppContext,
  senderId: number | null,
  replyIn: (locale: string) => Reply,
): Promise<void> {
  const [admins, sender] = [await findAdmins(tx, app.business), await findSender(tx, app, senderId)];
  for (const to of sender && sender.role !== 'admin' ? [...admins, sender] : admins)
    await app.notify(tx, { to, reply: replyIn(to.locale) });
}
