// What became of the letters. Whoever sent one hears at most twice of its progress, with all their news in one message.
import type { AppContext } from '../../core/actions/action.js';
import type { Actor } from '../../core/auth/actor.js';
import { findAdmins } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import { isWindowOpen } from '../../core/messaging/outbox/nudge.js';
import { forwardLink, titleOf } from './letters.js';
import { asSent, type Reason, releaseDue, type Sent } from './sent.js';
import { findSender } from './staff.js';
import { TEXTS } from './texts.js';

const PROGRESS_LOCK = 0x4b6f6e43;
const MAX_LINES = 20;
const UNREACHABLE = 131026;
const NO_SUCH_TEMPLATE = 132001;
/** The letter is still good, so the owner may send it from their own phone. */
const FORWARDABLE = ['noTemplate', 'noConsent', 'staffNumber'];
/** Meta gives up on a message after 30 days. */
const IS_RECENT = sql`m.due_at > now() - interval '31 days'`;
/** Of the letter `m`, by its row `o` in the outbox. */
const STATE = sql`CASE WHEN o.state IN ('sending', 'held') THEN 'queued'
    WHEN o.state = 'cancelled' AND m.reason = 'unconfirmed' THEN m.reason
    WHEN o.state = 'cancelled' AND m.state = 'failed' THEN m.state ELSE o.state END`;
const IS_UNTOLD = sql`m.state NOT IN ('waiting', 'queued', 'sent') AND m.told IS DISTINCT FROM m.state`;

export type State = keyof typeof TEXTS.states;

/** One statement and no transaction, since it is asked every few seconds and the answer is mostly no. */
export async function hasProgress(db: Tx): Promise<boolean> {
  const found = await db.$queryRaw<unknown[]>`
    SELECT 1 FROM customer_messages m LEFT JOIN outbox o ON o.id = m.outbox_id
    WHERE m.state = 'waiting' AND m.due_at <= now() OR ${IS_RECENT} AND (m.state <> ${STATE} OR ${IS_UNTOLD}) LIMIT 1`;
  return found.length > 0;
}

/** Copies each letter's state from the outbox. */
export async function followOutbox(tx: Tx): Promise<void> {
  await tx.$executeRaw`
    UPDATE customer_messages m SET state = ${STATE}, error_code = o.error_code
    FROM outbox o WHERE o.id = m.outbox_id AND ${IS_RECENT} AND m.state <> ${STATE}`;
}

/** `settleMs` is how long "delivered" waits for "read", so that most letters make one line. */
export async function reportProgress(tx: Tx, app: AppContext, settleMs: number): Promise<void> {
  const [{ locked }] = await tx.$queryRaw<
    [{ locked: boolean }]
  >`SELECT pg_try_advisory_xact_lock(${PROGRESS_LOCK}) AS locked`;
  if (!locked) return;
  await releaseDue(tx);
  await followOutbox(tx);
  const isSettled = sql`m.due_at < now() - ${settleMs}::int * interval '1 ms'`;
  const changed = await tx.$queryRaw<{ id: number; was: string | null }[]>`
    UPDATE customer_messages m SET told = m.state FROM customer_messages old
    WHERE old.id = m.id AND ${IS_RECENT} AND ${IS_UNTOLD}
      AND (${isSettled} OR m.state <> 'delivered' AND NOT m.is_scheduled)
    RETURNING m.id, old.told AS was`;
  if (changed.length === 0) return;

  const rows = await tx.customerMessage.findMany({
    where: { id: { in: changed.map(({ id }) => id) } },
    orderBy: { id: 'asc' },
  });
  const digests = new Map<number | null, { to: Actor; lines: string[] }>();
  for (const sent of rows.map(asSent)) {
    const wasTold = changed.some(({ id, was }) => id === sent.id && was === 'delivered');
    for (const to of await audienceOf(tx, app, sent, wasTold)) {
      if (isForwardable(sent)) await offerToForward(tx, app, to, sent);
      else digests.set(to.userId, { to, lines: [...(digests.get(to.userId)?.lines ?? []), lineOf(sent, to.locale)] });
    }
  }
  for (const { to, lines } of digests.values()) {
    const more =
      lines.length > MAX_LINES ? [say(to.locale, TEXTS.reminders.more, { count: lines.length - MAX_LINES })] : [];
    await app.notify(tx, { to, reply: { text: [...lines.slice(0, MAX_LINES), ...more].join('\n') } });
  }
}

/** Bad news always finds someone. Good news is not worth a template to a sender who has not written for a day. */
async function audienceOf(tx: Tx, app: AppContext, sent: Sent, wasTold: boolean): Promise<Actor[]> {
  if (sent.isScheduled) return wasTold || sent.state === 'cancelled' ? [] : findAdmins(tx, app.business);
  const sender = await findSender(tx, app, sent.senderId);
  if (sent.state !== 'delivered' && sent.state !== 'read') return sender ? [sender] : findAdmins(tx, app.business);
  return sender?.userId && (await isWindowOpen(tx, sender.userId)) ? [sender] : [];
}

function isForwardable({ isScheduled, state, reason }: Sent): boolean {
  return !isScheduled && (state === 'failed' || (state === 'cancelled' && FORWARDABLE.includes(reason ?? '')));
}

async function offerToForward(tx: Tx, app: AppContext, to: Actor, sent: Sent): Promise<void> {
  const { letter, guestId } = sent;
  const { phone } = await tx.guest.findUniqueOrThrow({ where: { id: guestId } });
  const link = say(to.locale, TEXTS.sending.forward, { link: forwardLink(letter, phone) });
  await app.notify(tx, {
    to,
    reply: { text: `${lineOf(sent, to.locale)}\n\n${link}`, files: letter.document && [letter.document] },
  });
}

export function lineOf({ letter, state, reason, errorCode }: Sent, locale: string): string {
  const line = say(locale, TEXTS.states[state as State], { ...letter.blanks, title: titleOf(letter, locale) });
  if (state === 'cancelled' && reason)
    return `${line} ${say(locale, TEXTS.reasons[reason as Exclude<Reason, 'unconfirmed'>])}`;
  if (state !== 'failed' || !errorCode) return line;
  const known = { [UNREACHABLE]: TEXTS.reasons.unreachable, [NO_SUCH_TEMPLATE]: TEXTS.reasons.noTemplate }[errorCode];
  return `${line} ${say(locale, known ?? TEXTS.reasons.refused, { code: String(errorCode) })}`;
}
