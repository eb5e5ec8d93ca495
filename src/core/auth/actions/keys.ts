// API keys. No agent has these actions. A secret is only in the result's `data`, never on the card, which the history
// stores. They need no tap, since a tap's result would be stored in the step log. No API key may run them, or it could
// create a key with more rights.
import { z } from 'zod';
import { type ActionContext, type Card, defineAction, textInput } from '../../actions/action.js';
import { lockBusiness } from '../../business.js';
import type { Tx } from '../../db/database.js';
import { dependentsOf } from '../../feature-hooks.js';
import { say, type Translations } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { readableTable } from '../../tables/access.js';
import { oneLine } from '../../tables/display.js';
import { TEXTS } from '../../texts.js';
import { type KeyLimits, ROLES, type Role } from '../actor.js';
import { issueKey, retireSecrets } from '../keys.js';

const HINT_LENGTH = 4;

export interface KeyFacts {
  id: number;
  name: string;
  role: Role;
  /** Null for all tables that the role may use. */
  tables: string[] | null;
  read_only: boolean;
  may_approve: boolean;
  /** Null for the installation's setting. */
  per_minute: number | null;
  /** The secret's last characters. */
  hint: string;
  state: 'active' | 'expired' | 'revoked';
  created_at: string;
  expires_at: string | null;
  last_used_at: string | null;
}

const which = textInput.describe('Its name or id');

const createKey = defineAction({
  name: 'create_key',
  description: 'Makes a key for a program. Its secret is shown this once.',
  input: z.object({
    name: z.string().trim().min(1).max(100).regex(/\D/, 'A name needs more than digits.'),
    role: z.enum(ROLES),
    tables: z.array(z.string()).min(1).nullish(),
    read_only: z.boolean().nullish(),
    may_approve: z.boolean().nullish(),
    expires_in_days: z.number().positive().max(36_500).nullish(),
    per_minute: z.int().min(1).max(100_000_000).nullish(),
    daily_budget: z.number().min(0).max(1e6).nullish(),
  }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  async run(ctx, input) {
    const { tx } = ctx;
    const name = oneLine(input.name);
    await lockBusiness(tx);
    if ((await readKeys(tx)).some((key) => key.name === name && key.state !== 'revoked'))
      throw new Refusal('conflict', `A key is already named "${name}". Rotate or revoke it.`, 'name');
    // A record's lines are part of it.
    const tables = input.tables?.flatMap((key) => [
      key,
      readableTable(ctx.catalog, ctx.actor, key).lines?.table ?? key,
    ]);
    const keyLimits = {
      tables: tables ? [...new Set(tables)] : null,
      readOnly: input.read_only ?? false,
      mayApprove: input.may_approve ?? false,
    } satisfies KeyLimits;
    const { id: userId } = await tx.user.create({
      data: { firstName: name, role: input.role, keyLimits, dailyBudget: input.daily_budget },
    });
    const secret = await issueKey(tx, userId);
    const expiresAt = input.expires_in_days ? new Date(Date.now() + input.expires_in_days * 86_400_000) : null;
    const perMinute = input.per_minute;
    await tx.apiKey.create({ data: { userId, hint: secret.slice(-HINT_LENGTH), perMinute, expiresAt } });
    const key = await findKey(tx, String(userId));
    return { data: { ...key, secret }, card: cardOf(ctx, key, TEXTS.cards.created, TEXTS.cards.create) };
  },
});

const listKeys = defineAction({
  name: 'list_keys',
  description: 'Lists the keys, without their secrets.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  keyNeeds: 'a_person',
  run: async ({ tx }) => ({ data: { keys: await readKeys(tx) } }),
});

const rotateKey = defineAction({
  name: 'rotate_key',
  description: 'Gives a key a new secret. The old one and its tokens end at once, or after a grace.',
  input: z.object({ key: which, grace_minutes: z.int().min(0).max(43_200).nullish() }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  async run(ctx, input) {
    const { tx } = ctx;
    await lockBusiness(tx);
    const key = await findKey(tx, input.key);
    if (key.state === 'expired') throw new Refusal('conflict', 'That key has expired. Revoke it and make a new one.');
    await retireSecrets(tx, key.id, input.grace_minutes ?? 0);
    const secret = await issueKey(tx, key.id);
    const { hint } = await tx.apiKey.update({ where: { userId: key.id }, data: { hint: secret.slice(-HINT_LENGTH) } });
    return { data: { ...key, hint, secret }, card: cardOf(ctx, key, TEXTS.cards.changed, TEXTS.cards.change) };
  },
});

const revokeKey = defineAction({
  name: 'revoke_key',
  description:
    'Ends a key, its tokens and its webhooks at once, and cancels what it asked to have approved. Its records stay.',
  input: z.object({ key: which }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  async run(ctx, input) {
    const { tx } = ctx;
    const key = await findKey(tx, input.key);
    const dependents = await dependentsOf(ctx, ctx, { keyId: key.id });
    await tx.user.update({ where: { id: key.id }, data: { active: false } });
    await tx.apiSecret.deleteMany({ where: { userId: key.id } });
    for (const feature of ctx.features) await feature.onKeyRevoked?.(tx, key.id);
    await tx.approval.updateMany({ where: { askerId: key.id, state: 'open' }, data: { state: 'cancelled' } });
    return {
      data: { ...key, state: 'revoked', dependents },
      card: cardOf(ctx, key, TEXTS.cards.deleted, TEXTS.cards.delete),
    };
  },
});

export const KEY_ACTIONS = [createKey, listKeys, rotateKey, revokeKey];

async function readKeys(tx: Tx): Promise<KeyFacts[]> {
  const rows = await tx.$queryRaw<{ key: KeyFacts }[]>`
    SELECT row_to_json(facts) AS key FROM (
      SELECT u.id, u.first_name AS name, u.role, u.key_limits->'tables' AS tables, u.key_limits->'readOnly' AS read_only,
        u.key_limits->'mayApprove' AS may_approve, k.per_minute, k.hint,
        CASE WHEN NOT u.active THEN 'revoked' WHEN k.expires_at <= now() THEN 'expired' ELSE 'active' END AS state,
        u.created_at, k.expires_at, k.used_at AS last_used_at
      FROM api_keys k JOIN users u ON u.id = k.user_id ORDER BY u.id) facts`;
  return rows.map(({ key }) => key);
}

async function findKey(tx: Tx, given: string): Promise<KeyFacts> {
  const keys = (await readKeys(tx)).filter(({ state }) => state !== 'revoked');
  const key = keys.find(({ id, name }) => name === given || String(id) === given);
  if (!key) throw new Refusal('not_found', `There is no key "${given}".`, 'key');
  return key;
}

function cardOf({ actor: { locale } }: ActionContext, key: KeyFacts, done: Translations, proposal: Translations): Card {
  const what = say(locale, TEXTS.apiKeys.title);
  const terms = [
    key.name,
    key.role,
    key.tables?.join(', '),
    key.read_only && 'read_only',
    key.may_approve && 'may_approve',
  ];
  return {
    done: say(locale, done, { what }),
    proposal: say(locale, proposal, { what }),
    lines: [terms.filter(Boolean).join(' · ')],
  };
}
