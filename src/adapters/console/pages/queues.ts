import { formatNumber } from '../../../core/i18n/format.js';
import { at } from '../html.js';
import type { Page } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, card, columns, link, list, note } from '../widgets.js';

export const queuesPage: Page = {
  path: '/queues',
  async show({ say, ctx: { tx }, actor, services }) {
    const show = (count: number): string => formatNumber(count, actor.locale);
    const messages = async (state: string): Promise<string> => show(await tx.inboxItem.count({ where: { state } }));
    const replies = async (...states: string[]): Promise<string> =>
      show(await tx.outboxItem.count({ where: { state: { in: states }, nudge: false } }));
    const counts = [
      [say(TEXTS.queues.waiting), await messages('waiting')],
      [say(TEXTS.queues.parked), await messages('parked')],
      [say(TEXTS.queues.failed), await messages('failed')],
      [say(TEXTS.queues.toSend), await replies('queued', 'sending')],
      [say(TEXTS.queues.held), await replies('held')],
      [say(TEXTS.queues.unsent), await replies('failed')],
    ];
    const work = list(counts.map(([title, end]) => ({ title, end })));
    const isUp = await services.wakeups.isUp();
    return {
      title: say(TEXTS.menu.queues),
      about: say(TEXTS.queues.about),
      body: columns(
        card(
          say(TEXTS.queues.work),
          work,
          link(say(TEXTS.conversations.trouble), at(['conversations'], { show: 'trouble' })),
        ),
        card(
          say(TEXTS.queues.wakeups),
          [
            note(say(TEXTS.queues.how, { store: services.settings.REDIS_URL ? 'Redis' : 'Postgres' })),
            link(say(TEXTS.queues.board), `${at(['queues', 'board'])}/`),
          ],
          isUp ? badge(say(TEXTS.queues.running), 'good') : badge(say(TEXTS.queues.down), 'bad'),
        ),
      ),
    };
  },
};
