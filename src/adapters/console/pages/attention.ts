// The overview's list of what needs an admin: what runs out, what has failed, and who waits.

import { listStrangers } from '../../../core/auth/strangers.js';
import { PEOPLE } from '../../../core/auth/users.js';
import { unsavedSince } from '../../../ops/backup/daily.js';
import { listConcerns } from '../../../ops/warnings/concerns.js';
import { at } from '../html.js';
import type { PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, counts, type Item, when } from '../widgets.js';

const TROUBLE = at(['conversations'], { show: 'trouble' });

export async function attentionOf(context: PageContext): Promise<Item[]> {
  const { say } = context;
  const { tx } = context.ctx;
  const concerns = (await listConcerns(tx, context.services.settings, context.actor.locale)).map(
    ({ level, problem, fix }) => ({
      title: problem,
      detail: fix,
      end: level === 'failure' ? badge(say(TEXTS.urgency.now), 'bad') : badge(say(TEXTS.urgency.soon), 'warn'),
    }),
  );
  const hasUsers = (await tx.user.count({ where: { ...PEOPLE, active: true } })) > 0;
  const ofFeatures = await Promise.all(context.extensions.map(({ attention }) => attention?.(context) ?? []));
  return [
    ...concerns,
    ...(await backupOf(context)),
    ...(hasUsers ? [] : [{ title: say(TEXTS.people.nobody), href: at(['people']) }]),
    ...(await failuresOf(context)),
    ...ofFeatures.flat(),
    ...(await waitingOf(context)),
  ];
}

async function backupOf({ say, ctx, actor, services: { books, settings } }: PageContext): Promise<Item[]> {
  const since = books.embedded && (await unsavedSince(settings, ctx.tx));
  if (!since) return [];
  return [
    {
      title: say(TEXTS.attention.noBackup, { time: when(actor, since) }),
      detail: say(TEXTS.attention.backupFix),
      end: badge(say(TEXTS.urgency.now), 'bad'),
    },
  ];
}

async function failuresOf(context: PageContext): Promise<Item[]> {
  const { say } = context;
  const { tx } = context.ctx;
  const messages = await tx.inboxItem.count({ where: { state: 'failed', userId: { not: null } } });
  const replies = await tx.outboxItem.count({ where: { state: 'failed', nudge: false } });
  return counts(context, badge(say(TEXTS.states.failed), 'bad'), [
    [messages, TEXTS.attention.unhandled, TROUBLE],
    [replies, TEXTS.attention.undelivered, TROUBLE],
  ]);
}

async function waitingOf(context: PageContext): Promise<Item[]> {
  const { say } = context;
  const { tx } = context.ctx;
  const messages = await tx.inboxItem.count({ where: { state: 'parked', userId: { not: null } } });
  const approvals = await tx.approval.count({
    where: { state: 'open', needsAdmin: true, expiresAt: { gt: new Date() } },
  });
  const strangers = (await listStrangers(tx)).length;
  return counts(context, badge(say(TEXTS.urgency.waiting), 'warn'), [
    [messages, TEXTS.attention.heldUp, TROUBLE],
    [approvals, TEXTS.attention.approvals, at(['approvals'])],
    [strangers, TEXTS.attention.strangers, at(['people'])],
  ]);
}
