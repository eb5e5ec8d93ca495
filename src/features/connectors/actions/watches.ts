// Instructions that an outside event sets off. No agent has these actions: a model could be talked into one.
import { z } from 'zod';
import { type ActionContext, type Card, defineAction } from '../../../core/actions/action.js';
import { findPerson } from '../../../core/auth/actions/users.js';
import type { Role } from '../../../core/auth/actor.js';
import { findActor, fullName } from '../../../core/auth/users.js';
import { Refusal } from '../../../core/refusal.js';
import { isWatchPaused } from '../dependents.js';
import { findRead } from '../polling.js';
import { type Trigger, triggerSchema } from '../watches/trigger.js';
import { plainName } from './sync.js';

const STANDARD_SECRET = /^(whsec_)?(?:[A-Za-z\d+/]{4})+(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

export interface WatchListing {
  name: string;
  user: string;
  instruction: string;
  /** `webhook`, or the connector and operation of a check. */
  trigger: string;
  trouble: string | null;
  paused: boolean;
}

const createWatch = defineAction({
  name: 'create_watch',
  description: "Has an instruction run in a user's chat when a signed webhook arrives, or a check finds something new.",
  input: z.object({
    name: plainName,
    user: z.string(),
    instruction: z.string().trim().min(1).max(2000),
    trigger: triggerSchema,
  }),
  roles: ['admin'],
  risk: 'write',
  async run(ctx, { name, user, instruction, trigger }) {
    // A watch acts as another person, and a proposal would store its secret unencrypted.
    if (ctx.actor.kind !== 'operator') throw new Refusal('forbidden', 'Watches are added with `kontor watches add`.');
    if (await ctx.tx.watch.count({ where: { name } }))
      throw new Refusal('conflict', `There is already a watch "${name}".`);
    const { id: userId } = await findPerson(ctx, user);
    const stored = JSON.parse(JSON.stringify(await settle(ctx, userId, trigger)));
    const dueAt = trigger.type === 'check' ? new Date() : null;
    await ctx.tx.watch.create({ data: { name, userId, instruction, trigger: stored, dueAt } });
    return { data: { name }, card: cardOf('Watch added', name, instruction) };
  },
});

const listWatches = defineAction({
  name: 'list_watches',
  description: 'Lists the watches.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  async run({ tx, connectors }) {
    const watches = await tx.watch.findMany({ orderBy: { name: 'asc' } });
    const users = await tx.user.findMany({ where: { id: { in: watches.map(({ userId }) => userId) }, active: true } });
    const data = watches.map(({ name, userId, instruction, trouble, ...watch }): WatchListing => {
      const user = users.find(({ id }) => id === userId);
      const trigger = watch.trigger as Trigger;
      const source = trigger.type === 'check' ? `${trigger.connector} ${trigger.operation}` : trigger.type;
      const paused = isWatchPaused({ connectors }, trigger, user?.role as Role | undefined);
      return { name, user: user ? fullName(user) : '(removed)', instruction, trigger: source, trouble, paused };
    });
    return { data, foreignText: true };
  },
});

const removeWatch = defineAction({
  name: 'remove_watch',
  description: 'Ends a watch.',
  input: z.object({ name: z.string() }),
  roles: ['admin'],
  risk: 'write',
  async run({ tx }, { name }) {
    const watch = await tx.watch.findUnique({ where: { name } });
    if (!watch) throw new Refusal('not_found', `There is no watch "${name}".`);
    await tx.watch.delete({ where: { name } });
    return { data: { name }, card: cardOf('Watch removed', name, watch.instruction) };
  },
});

export const WATCH_ACTIONS = [createWatch, listWatches, removeWatch];

async function settle(
  { tx, business, connectors, secrets }: ActionContext,
  userId: number,
  trigger: Trigger,
): Promise<Trigger> {
  const owner = await findActor(tx, business, userId);
  if (owner?.kind !== 'user') throw new Refusal('invalid', 'Only an active user has a chat to report to.');
  if (trigger.type === 'check')
    return { ...trigger, operation: findRead(connectors, trigger, owner.role).operation.name };
  if (!trigger.header && !STANDARD_SECRET.test(trigger.secret)) {
    throw new Refusal(
      'invalid',
      'A Standard Webhooks secret is whsec_ and then base64. For a plain HMAC, name its header.',
    );
  }
  return { ...trigger, secret: secrets.seal(trigger.secret) };
}

function cardOf(heading: string, name: string, instruction: string): Card {
  return { done: heading, proposal: heading, lines: [`${name}: ${instruction}`] };
}
