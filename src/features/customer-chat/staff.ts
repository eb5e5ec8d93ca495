// The business's side of what happens without anyone's request: on the clock, or on a customer's message.
import type { AppContext, Reply } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findActor, findAdmins, operatorOf } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { withoutMarkup } from '../../core/messaging/format/markup.js';
import { split } from '../../core/messaging/format/split.js';
import type { BooksContext } from '../../core/tables/context.js';
import { oneLine } from '../../core/tables/display.js';

const MAX_QUOTED = 4096;
/** A long message is split between lines, so short ones keep each of its parts a quotation. */
const MAX_LINE = 400;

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

/** A customer's words with none of their line breaks, markup or changes of direction, so that it cannot pose as one of Kontor's cards. */
export function quotation(text: string): string[] {
  const plain = withoutMarkup(oneLine(text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' '), MAX_QUOTED));
  return split(plain.replaceAll('*', '∗').replaceAll('`', "'"), MAX_LINE).map((line) => `> ${line}`);
}
