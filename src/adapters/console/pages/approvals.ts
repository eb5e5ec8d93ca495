// Requests that wait for a tap.

import type { Request } from '../../../core/actions/action.js';
import { runAction } from '../../../core/actions/runner.js';
import type { Actor } from '../../../core/auth/actor.js';
import { findActor } from '../../../core/auth/users.js';
import type { Approval } from '../../../core/db/generated/client.js';
import { inSavepoint } from '../../../core/db/savepoint.js';
import { button } from '../forms.js';
import { chatText, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, dotted, type Item, list, when } from '../widgets.js';

const MAX_SHOWN = 30;

export const approvalsPage: Page = {
  path: '/approvals',
  async show(context) {
    const { ctx, actor, say } = context;
    const open = await ctx.tx.approval.findMany({
      where: { state: 'open', fingerprint: { not: null }, expiresAt: { gt: new Date() } },
      orderBy: [{ needsAdmin: 'desc' }, { expiresAt: 'asc' }],
      take: MAX_SHOWN,
    });
    const items: Item[] = [];
    for (const row of open) {
      const asker = await findActor(ctx.tx, ctx.business, row.askerId);
      const tap = (verdict: string): { intent: string; key: string } => ({
        intent: 'tap',
        key: `${verdict}:${row.id}`,
      });
      const proposal = asker && (await proposeAgain(context, asker, row));
      items.push({
        title: chatText(proposal ?? say(TEXTS.approvals.outdated)),
        detail: dotted(
          asker?.name ?? say(TEXTS.approvals.suspended),
          say(TEXTS.approvals.lapses, { time: when(actor, row.expiresAt) }),
        ),
        end:
          row.needsAdmin || row.askerId === actor.userId
            ? [
                proposal && button(say(TEXTS.approvals.approve), tap('approve'), 'main'),
                button(say(TEXTS.approvals.decline), tap('cancel')),
              ]
            : badge(say(TEXTS.approvals.own)),
      });
    }
    return {
      title: say(TEXTS.menu.approvals),
      about: [say(TEXTS.approvals.about), open.length === MAX_SHOWN && ` ${say(TEXTS.approvals.more)}`],
      body: html`<div class="card">${list(items, say(TEXTS.approvals.none))}</div>`,
    };
  },
};

/**
 * A proposal's words and doubts are not kept, so it is made again and rolled back.
 * If they differ by now from what was first shown, the tap is refused.
 */
async function proposeAgain(
  { services, app, actor }: PageContext,
  asker: Actor,
  { id, request }: Approval,
): Promise<string | undefined> {
  const result = await services.books.prisma.$transaction((tx) =>
    inSavepoint(
      tx,
      async () => {
        // Or it would count against the number that its asker may have open.
        await tx.approval.deleteMany({ where: { id } });
        return runAction(tx, app, { ...asker, locale: actor.locale }, request as unknown as Request);
      },
      () => false,
    ),
  );
  if (result.status !== 'waiting') return undefined;
  const text = result.reply.text.replace(/^❓ /, '');
  // An asker who gets no buttons is told in the last line who decides.
  return result.reply.choices ? text : text.slice(0, text.lastIndexOf('\n'));
}
