import { formatNumber } from '../../../core/i18n/format.js';
import { at } from '../html.js';
import type { Page } from '../page.js';
import { badge, card, columns, link, list, note } from '../widgets.js';

export const queuesPage: Page = {
  path: '/queues',
  async show({ ctx: { tx }, actor, services }) {
    const show = (count: number): string => formatNumber(count, actor.locale);
    const messages = async (state: string): Promise<string> => show(await tx.inboxItem.count({ where: { state } }));
    const replies = async (...states: string[]): Promise<string> =>
      show(await tx.outboxItem.count({ where: { state: { in: states }, nudge: false } }));
    const counts = [
      ['Messages in progress', await messages('waiting')],
      ['Messages held up', await messages('parked')],
      ['Messages failed', await messages('failed')],
      ['Replies to send', await replies('queued', 'sending')],
      ['Replies held until the person writes', await replies('held')],
      ['Replies failed', await replies('failed')],
    ];
    const work = list(counts.map(([title, end]) => ({ title, end })));
    const isUp = await services.wakeups.isUp();
    return {
      title: 'Queues',
      about: 'What Kontor has yet to do.',
      body: columns(
        card('Work', work, link('Failed or held up', at(['conversations'], { show: 'trouble' }))),
        card(
          'Wake-ups',
          [
            note(
              `BullMQ, on ${services.settings.REDIS_URL ? 'Redis' : 'the database'}, tells a worker that a chat has work. Without it, messages are still stored and handled, a little later.`,
            ),
            link('Open Bull Board', `${at(['queues', 'board'])}/`),
          ],
          isUp ? badge('Running', 'good') : badge('Not reachable', 'bad'),
        ),
      ),
    };
  },
};
