// Cancelling an invitation. users.ts makes and lists them.
import { z } from 'zod';
import { defineAction } from '../../actions/action.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { listInvites } from '../invites.js';
import { describeInvitation } from './users.js';

export const cancelInvitation = defineAction({
  name: 'cancel_invitation',
  description: 'Ends an open invitation, by its id in list_users.',
  input: z.object({ id: z.int32() }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run({ tx, actor }, { id }) {
    const { locale } = actor;
    const invitation = (await listInvites(tx)).find((each) => each.id === id);
    const { count } = await tx.invite.deleteMany({ where: { id, usedAt: null } });
    if (!invitation || count === 0) throw Refusal.plain('not_found', say(locale, TEXTS.users.notOpen, { id }), 'id');
    const what = say(locale, TEXTS.users.invitation);
    return {
      data: { id },
      card: {
        done: say(locale, TEXTS.cards.deleted, { what }),
        proposal: say(locale, TEXTS.cards.delete, { what }),
        lines: [describeInvitation(actor, invitation)],
      },
    };
  },
});
