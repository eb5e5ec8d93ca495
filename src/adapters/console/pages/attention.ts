// The overview's list of what needs an admin: what runs out, what has failed, and who waits.

import { listStrangers } from '../../../core/auth/strangers.js';
import { PEOPLE } from '../../../core/auth/users.js';
import { unsavedSince } from '../../../ops/backup/daily.js';
import { listConcerns } from '../../../ops/warnings/concerns.js';
import { at } from '../html.js';
import type { PageContext } from '../page.js';
import { badge, type Item, tally, when } from '../widgets.js';

const TROUBLE = at(['conversations'], { show: 'trouble' });

export async function attentionOf(context: PageContext): Promise<Item[]> {
  const { tx } = context.ctx;
  const concerns = (await listConcerns(tx, context.services.settings)).map(({ level, problem, fix }) => ({
    title: problem,
    detail: fix,
    end: level === 'failure' ? badge('Now', 'bad') : badge('Soon', 'warn'),
  }));
  const hasUsers = (await tx.user.count({ where: { ...PEOPLE, active: true } })) > 0;
  const ofFeatures = await Promise.all(context.extensions.map(({ attention }) => attention?.(context) ?? []));
  return [
    ...concerns,
    ...(await backupOf(context)),
    ...(hasUsers ? [] : [{ title: 'Nobody is let in yet. Add yourself as an admin.', href: at(['people']) }]),
    ...(await failuresOf(context)),
    ...ofFeatures.flat(),
    ...(await waitingOf(context)),
  ];
}

async function backupOf({ ctx, actor, services: { books, settings } }: PageContext): Promise<Item[]> {
  const since = books.embedded && (await unsavedSince(settings, ctx.tx));
  if (!since) return [];
  return [
    {
      title: `No daily backup has been made since ${when(actor, since)}.`,
      detail:
        'Kontor makes one within minutes of a start. If this stays, see its log, and check that the disk has room.',
      end: badge('Now', 'bad'),
    },
  ];
}

async function failuresOf({ ctx: { tx }, actor }: PageContext): Promise<Item[]> {
  const messages = await tx.inboxItem.count({ where: { state: 'failed', userId: { not: null } } });
  const replies = await tx.outboxItem.count({ where: { state: 'failed', nudge: false } });
  return tally(actor, badge('Failed', 'bad'), [
    [messages, 'message could not be handled', 'messages could not be handled', TROUBLE],
    [replies, 'reply was not delivered', 'replies were not delivered', TROUBLE],
  ]);
}

async function waitingOf({ ctx: { tx }, actor }: PageContext): Promise<Item[]> {
  const messages = await tx.inboxItem.count({ where: { state: 'parked', userId: { not: null } } });
  const approvals = await tx.approval.count({
    where: { state: 'open', needsAdmin: true, expiresAt: { gt: new Date() } },
  });
  const strangers = (await listStrangers(tx)).length;
  return tally(actor, badge('Waiting', 'warn'), [
    [messages, 'message is held up', 'messages are held up', TROUBLE],
    [approvals, 'request needs your approval', 'requests need your approval', at(['approvals'])],
    [strangers, 'person asked to be let in', 'people asked to be let in', at(['people'])],
  ]);
}
