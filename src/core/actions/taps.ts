// The answer to a proposal. No action leads here, so no model can approve anything.

import type { Actor } from '../auth/actor.js';
import { findActor } from '../auth/users.js';
import type { Tx } from '../db/database.js';
import { say, type Translations } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import type { AppContext, Request, Result } from './action.js';
import { keepResult } from './approvals.js';
import { refused } from './results.js';
import { runAction } from './runner.js';

const BUTTON = /^(approve|cancel):([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$/;

/** What a message proposed lapses when the message is edited or deleted. */
export async function withdraw(tx: Tx, asker: Actor, messageId: string): Promise<Result> {
  const count = await tx.$executeRaw`
    UPDATE approvals SET state = 'cancelled', decider_id = asker_id, decided_at = now()
    WHERE asker_id = ${asker.userId} AND state = 'open' AND request->>'messageId' = ${messageId}`;
  return { status: 'done', data: { count }, text: '', wrote: false, records: [], foreignText: false };
}

/** The request runs with the asker's rights as they are now, and only if the rows are still as they were shown. */
export async function decide(tx: Tx, app: AppContext, tapper: Actor, buttonId: string): Promise<Result> {
  const refuse = (text: Translations): Result => refused(Refusal.plain('conflict', say(tapper.locale, text)));
  const [, verdict, id] = BUTTON.exec(buttonId) ?? [];
  const row = id && (await tx.approval.findUnique({ where: { id } }));
  if (!row || (row.needsAdmin ? tapper.role !== 'admin' : tapper.userId !== row.askerId))
    return refuse(TEXTS.approvals.notYourButton);
  // An API key may pick from its own list of choices, but never approve.
  if (tapper.kind === 'key' && (row.needsAdmin || row.fingerprint)) return refuse(TEXTS.approvals.notYourButton);
  if (row.state === 'open' && row.expiresAt < new Date()) return refuse(TEXTS.approvals.expired);

  // Of two admins who tap at once, the second waits here and then finds nothing open.
  const closed = await tx.$executeRaw`
    UPDATE approvals SET decider_id = ${tapper.userId}, decided_at = now(),
      state = CASE WHEN id = ${id}::uuid AND ${verdict === 'approve'} THEN 'approved' ELSE 'cancelled' END
    WHERE group_id = ${row.groupId}::uuid AND state = 'open'`;
  if (closed === 0) return refuse(TEXTS.approvals.decided);

  const asker = row.askerId === tapper.userId ? tapper : await findActor(tx, app.business, row.askerId);
  if (!asker) return refuse(TEXTS.approvals.expired);
  const tellAsker = async (text: Translations, ...more: string[]): Promise<void> => {
    const reply = { text: [say(asker.locale, text, { name: tapper.name }), ...more].join('\n').trim() };
    if (asker !== tapper) await app.notify(tx, { to: asker, reply });
  };
  const [heading = '', ...lines] = row.summary?.split('\n') ?? [];
  // The lines may show private columns, and in a key's chat a model reads them.
  const asked = asker.kind === 'key' ? [heading] : [heading, ...lines];
  if (verdict === 'cancel') {
    await tellAsker(TEXTS.approvals.declinedBy, ...asked);
    return {
      status: 'done',
      data: {},
      text: [say(tapper.locale, TEXTS.approvals.cancelled), ...(asker === tapper ? [] : [heading])].join('\n').trim(),
      wrote: false,
      records: [],
      foreignText: false,
    };
  }

  const approval = row.fingerprint ? { fingerprint: row.fingerprint, approver: tapper } : undefined;
  const result = await runAction(tx, app, asker, row.request as unknown as Request, approval);
  if (asker.kind === 'key') await keepResult(tx, row.id, result);
  if (result.status === 'done') await tellAsker(TEXTS.approvals.approvedBy, result.pending ? '' : result.text);
  // The reason is for the admin: it may be about records that the asker cannot see.
  if (result.status === 'refused') await tellAsker(TEXTS.approvals.failedAfter, ...asked);
  // A request that has to be shown again went to every admin as a message of its own.
  return result.status === 'waiting' && asker !== tapper ? refuse(TEXTS.approvals.outdated) : result;
}
