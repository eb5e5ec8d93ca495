// Dropping a message that is stuck, so that no later try books what someone has entered by hand since.
import { z } from 'zod';
import { defineAction } from '../../actions/action.js';
import { actorOf, fullName } from '../../auth/users.js';
import { formatTimestamp } from '../../i18n/format.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { oneLine } from '../../tables/display.js';
import { TEXTS } from '../../texts.js';
import type { IncomingMessage } from '../types.js';

export const DROPPABLE = ['parked', 'paused', 'failed'];
const MAX_QUOTED = 200;

export const dropMessage = defineAction({
  name: 'drop_message',
  description: 'Gives up an incoming message that is parked, paused or failed, and tells its sender.',
  input: z.object({ id: z.int() }),
  roles: ['admin'],
  risk: 'approval',
  keyNeeds: 'a_person',
  async run({ tx, actor: { locale }, business }, { id }) {
    // A worker may have just taken the message up. It loses its lease, and the next one finds the message gone.
    await tx.$executeRaw`
      UPDATE chats SET fence = fence + 1, lease_until = NULL
      WHERE user_id = (SELECT user_id FROM inbox WHERE id = ${id} AND state = 'parked')`;
    const [item] = await tx.inboxItem.updateManyAndReturn({
      where: { id, state: { in: DROPPABLE } },
      data: { state: 'done', reason: 'cancelled' },
    });
    if (!item) throw new Refusal('conflict', 'That message is no longer held up or failed.', 'id');
    // The rest of its batch starts afresh, because the batch's steps hold what the model made of this message too.
    await tx.$executeRaw`
      UPDATE inbox SET alone = true, turn_id = NULL
      WHERE user_id = ${item.userId} AND turn_id = ${item.turnId}::uuid AND state IN ('waiting', 'parked', 'paused')`;

    const user = await tx.user.findUnique({ where: { id: item.userId ?? 0 } });
    const card = {
      done: say(locale, TEXTS.dropped.done),
      proposal: say(locale, TEXTS.dropped.proposal),
      lines: user ? [oneLine(fullName(user))] : [],
    };
    if (!user) return { data: { id }, card };
    const to = actorOf(user, business);
    const time = formatTimestamp(item.receivedAt.toISOString(), to.locale, to.timezone);
    const text = [say(to.locale, TEXTS.dropped.notice, { time }), ...quote(item.payload as IncomingMessage | null)];
    return { data: { id }, card, notices: [{ to, reply: { text: text.join('\n') } }] };
  },
});

function quote(message: IncomingMessage | null): string[] {
  const content = message?.content;
  const words =
    content?.type === 'file' ? (content.caption ?? content.filename) : content && 'text' in content && content.text;
  return words ? [`> ${oneLine(words, MAX_QUOTED)}`] : [];
}
