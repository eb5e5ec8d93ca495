// The overview's list of what needs an admin: what runs out, what has failed, and who waits.

import { listStrangers } from '../../../core/auth/strangers.js';
import { PEOPLE } from '../../../core/auth/users.js';
import type { SyncReport } from '../../../features/connectors/syncs/run.js';
import { unsavedSince } from '../../../ops/backup/daily.js';
import { listConcerns } from '../../../ops/warnings/concerns.js';
import { at, type Html } from '../html.js';
import type { PageContext } from '../page.js';
import { badge, counted, type Item, when } from '../widgets.js';

const TROUBLE = at(['conversations'], { show: 'trouble' });
const [FAILED, WAITING] = [badge('Failed', 'bad'), badge('Waiting', 'warn')];

export async function attentionOf(context: PageContext): Promise<Item[]> {
  const {
    ctx: { tx },
    actor,
    services,
  } = context;
  const concerns = (await listConcerns(tx, services.settings)).map(({ level, problem, fix }) => ({
    title: problem,
    detail: fix,
    end: level === 'failure' ? badge('Now', 'bad') : badge('Soon', 'warn'),
  }));
  const hasUsers = (await tx.user.count({ where: { ...PEOPLE, active: true } })) > 0;
  const tallies = (await talliesOf(context)).flatMap(([count, one, several, href, end]) =>
    count > 0 ? { title: counted(actor, count, one, several), href, end } : [],
  );
  return [
    ...concerns,
    ...(await backupOf(context)),
    ...(hasUsers ? [] : [{ title: 'Nobody is let in yet. Add yourself as an admin.', href: at(['people']) }]),
    ...tallies,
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

type Tally = [count: number, one: string, several: string, href: string, end: Html];

async function talliesOf({ ctx: { tx } }: PageContext): Promise<Tally[]> {
  const messages = (state: string): Promise<number> => tx.inboxItem.count({ where: { state, userId: { not: null } } });
  const replies = await tx.outboxItem.count({ where: { state: 'failed', nudge: false } });
  const syncs = (await tx.sync.findMany()).filter(({ report }) => (report as SyncReport | null)?.failure).length;
  const watches = await tx.watch.count({ where: { trouble: { not: null } } });
  const approvals = await tx.approval.count({
    where: { state: 'open', needsAdmin: true, expiresAt: { gt: new Date() } },
  });
  const strangers = (await listStrangers(tx)).length;
  return [
    [await messages('failed'), 'message could not be handled', 'messages could not be handled', TROUBLE, FAILED],
    [replies, 'reply was not delivered', 'replies were not delivered', TROUBLE, FAILED],
    [syncs + watches, 'sync or watch has failed', 'syncs or watches have failed', at(['schedules']), FAILED],
    [await messages('parked'), 'message is held up', 'messages are held up', TROUBLE, WAITING],
    [approvals, 'request needs your approval', 'requests need your approval', at(['approvals']), WAITING],
    [strangers, 'person asked to be let in', 'people asked to be let in', at(['people']), WAITING],
  ];
}
