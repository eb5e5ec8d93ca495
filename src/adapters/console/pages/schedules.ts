// What Kontor does by itself. Features fill the page.

import { fullName } from '../../../core/auth/users.js';
import { fillSlot } from '../extension.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';

export const schedulesPage: Page = {
  path: '/schedules',
  slot: 'scheduleCards',
  show: async (context) => ({
    title: context.say(TEXTS.menu.schedules),
    about: context.say(TEXTS.schedules.about),
    body: await fillSlot(context, 'scheduleCards'),
  }),
};

export async function namesByUserId({ ctx }: PageContext): Promise<Map<number, string>> {
  return new Map((await ctx.tx.user.findMany()).map((user) => [user.id, fullName(user)]));
}
