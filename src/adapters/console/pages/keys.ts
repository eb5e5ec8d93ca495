import type { Done } from '../../../core/actions/action.js';
import type { KeyFacts } from '../../../core/auth/actions/keys.js';
import { dependentsOf } from '../../../core/feature-hooks.js';
import { carefulButton, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, html } from '../html.js';
import { optionalNumber } from '../numbers.js';
import type { Page, PageContext, View } from '../page.js';
import { badge, card, columns, dotted, type Item, list, when } from '../widgets.js';

const FIELDS: Field[] = [
  { name: 'name', label: 'Name', required: true, hint: 'Of the program that will use it' },
  { name: 'role', label: 'Role', options: ROLE_OPTIONS },
  { name: 'tables', label: 'Only these tables', hint: 'Such as expense, revenue. Empty means all.' },
  { name: 'days', label: 'Days until it expires', type: 'number', hint: 'Empty means never.' },
];

export const keysPage: Page = {
  path: '/keys',
  async show(context) {
    const { keys } = (await context.perform('list_keys', {})).data as { keys: KeyFacts[] };
    const items = await Promise.all(keys.filter(({ state }) => state !== 'revoked').map((key) => itemOf(context, key)));
    return {
      title: 'API keys',
      about: 'A key lets another program use your books, within a role as a person would.',
      body: columns(
        card('Keys', list(items, 'No program has a key.')),
        card('New key', form(context, { intent: 'create', fields: FIELDS, submit: 'Create key' })),
      ),
    };
  },
  forms: {
    async create({ perform, ctx, form: { name, role, tables, days } }) {
      const expires_in_days = optionalNumber('Days until it expires', days, ctx.business);
      const input = { name, role, tables: tables?.match(/[^\s,]+/g), expires_in_days };
      return secretOf(await perform('create_key', input));
    },
    rotate: async ({ perform, form }) => secretOf(await perform('rotate_key', { key: form.key })),
    revoke: ({ perform, form }) => perform('revoke_key', { key: form.key }),
  },
};

async function itemOf({ app, ctx, actor }: PageContext, key: KeyFacts): Promise<Item> {
  const { id, name, state } = key;
  const warning = [
    `${name} stops working at once. Its records stay.`,
    ...(await dependentsOf(app, ctx, { keyId: id })),
  ];
  return {
    title: [html`<bdi>${name}</bdi> <code>…${key.hint}</code> `, state === 'expired' && badge('Expired', 'warn')],
    detail: dotted(
      key.role,
      key.tables?.join(', '),
      key.read_only && 'reads only',
      key.may_approve && 'approves its own requests',
      key.last_used_at ? `used ${when(actor, key.last_used_at)}` : 'never used',
      key.expires_at && `until ${when(actor, key.expires_at)}`,
    ),
    end: [
      state === 'active' &&
        carefulButton(
          'Replace',
          { intent: 'rotate', key: id },
          `${name} gets a new secret, and its old one stops working at once.`,
        ),
      carefulButton('Revoke', { intent: 'revoke', key: id }, warning.join(' ')),
    ],
  };
}

/** Shown in the answer to the form itself, since the notice after a redirect is stored in clear. */
function secretOf({ data }: Done): View {
  const { name, secret } = data as KeyFacts & { secret: string };
  return {
    title: name,
    about: 'Copy this key now. Once you leave this page, Kontor cannot show it again.',
    back: { label: 'API keys', href: at(['keys']) },
    body: html`<div class="card"><code class="secret">${secret}</code></div>`,
  };
}
