// Addresses that are told of changes to records. No agent has these actions: a model could be talked into one.
// A webhook tells of what its owner may read, so reading is all the right that it takes.
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { type Action, type Card, defineAction } from '../../core/actions/action.js';
import { type Actor, ROLES } from '../../core/auth/actor.js';
import type { Webhook } from '../../core/db/generated/client.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { readableTable } from '../../core/tables/access.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { looksPublic } from './public-address.js';

const MAX_WEBHOOKS = 10;
const SECRET_BYTES = 32;

export const webhookOutput = z.object({
  id: z.int(),
  url: z.string(),
  tables: z.array(z.string()).describe('Empty for every table'),
  owner_id: z.int().nullable().describe('Whose rights decide what it is told. Null for the operator'),
  waiting: z.int().describe('Events that it has yet to take'),
  last_error: z.string().nullable().describe('Why the last try failed. Null once all has been taken'),
});
export type WebhookOutput = z.infer<typeof webhookOutput>;

export const createWebhook = defineAction({
  name: 'create_webhook',
  description: 'Has every later change to a record posted to a URL, signed as Standard Webhooks specifies.',
  input: z.strictObject({
    url: z
      .url({ protocol: /^https?$/, error: 'Expected a URL such as https://example.com/hook' })
      .max(2000)
      .describe('HTTPS, at a public address'),
    tables: z.array(z.string()).max(100).nullish().describe('Keys of tables. Without any, all that you may read'),
  }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'nothing',
  async run({ tx, actor, catalog, secrets }, input) {
    const url = new URL(input.url);
    if (url.username || url.password)
      throw new Refusal('invalid', 'The URL must hold no password. The signature proves the sender.', 'url');
    if (actor.kind !== 'operator' && !(url.protocol === 'https:' && looksPublic(url)))
      throw new Refusal(
        'invalid',
        'The URL must be HTTPS, at a public address. `kontor webhooks add` takes any.',
        'url',
      );
    const tables = [...new Set(input.tables)].map((key) => readableTable(catalog, actor, key).key);
    if ((await tx.webhook.count({ where: { ownerId: actor.userId } })) >= MAX_WEBHOOKS)
      throw new Refusal('limit', `You have ${MAX_WEBHOOKS} webhooks, which is the most. Remove one first.`);

    const secret = secrets.seal(`whsec_${randomBytes(SECRET_BYTES).toString('base64')}`);
    const webhook = await tx.webhook.create({ data: { ownerId: actor.userId, url: url.href, tables, secret } });
    const outcome = { data: toOutput(webhook, 0), card: cardFor(actor, webhook, 'created', 'create') };
    return { ...outcome, plan: { outcome, secret } };
  },
  // The result of `run` is stored, so the secret is decrypted only in the `complete` step.
  async complete({ app }, { outcome, secret }: { outcome: { data: WebhookOutput; card: Card }; secret: string }) {
    return { ...outcome, data: { ...outcome.data, secret: app.secrets.open(secret) } };
  },
});

export const listWebhooks = defineAction({
  name: 'list_webhooks',
  description: 'Lists your webhooks, with what waits for each and why.',
  input: z.object({}),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'nothing',
  async run({ tx, actor }) {
    const webhooks = await tx.webhook.findMany({
      where: managedBy(actor),
      include: { _count: { select: { deliveries: true } } },
      orderBy: { id: 'asc' },
    });
    return { data: webhooks.map((webhook) => toOutput(webhook, webhook._count.deliveries)) };
  },
});

export const removeWebhook = defineAction({
  name: 'remove_webhook',
  description: 'Removes a webhook, with the events that wait for it.',
  input: z.object({ id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'nothing',
  async run({ tx, actor }, { id }) {
    const webhook = await tx.webhook.findFirst({ where: { id, ...managedBy(actor) } });
    if (!webhook) throw new Refusal('not_found', `There is no webhook ${id}.`);
    await tx.webhook.deleteMany({ where: { id } });
    return { data: { id }, card: cardFor(actor, webhook, 'deleted', 'delete') };
  },
});

export const WEBHOOK_ACTIONS: Action[] = [createWebhook, listWebhooks, removeWebhook];

/** A URL is often a secret of its own, so only the operator sees those of others. */
function managedBy({ kind, userId }: Actor): { ownerId?: number | null } {
  return kind === 'operator' ? {} : { ownerId: userId };
}

function toOutput({ id, url, tables, ownerId, lastError }: Webhook, waiting: number): WebhookOutput {
  return { id, url, tables, owner_id: ownerId, waiting, last_error: lastError };
}

function cardFor(
  { locale }: Actor,
  { id, url }: Webhook,
  done: 'created' | 'deleted',
  asks: 'create' | 'delete',
): Card {
  const what = `Webhook #${id}`;
  return {
    done: say(locale, CORE_TEXTS.cards[done], { what }),
    proposal: say(locale, CORE_TEXTS.cards[asks], { what }),
    lines: [new URL(url).host],
  };
}
