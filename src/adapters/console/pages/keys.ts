import type { Done } from '../../../core/actions/action.js';
import type { KeyFacts } from '../../../core/auth/actions/keys.js';
import { dependentsOf } from '../../../core/feature-hooks.js';
import { carefulButton, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, html } from '../html.js';
import { countIn } from '../numbers.js';
import type { Page, PageContext, View } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, card, columns, dotted, type Item, list, when } from '../widgets.js';

const FIELDS: Field[] = [
  { name: 'name', label: TEXTS.fields.name, required: true, hint: TEXTS.keys.nameHint },
  { name: 'role', label: TEXTS.fields.role, options: ROLE_OPTIONS },
  { name: 'tables', label: TEXTS.keys.tables, hint: TEXTS.keys.tablesHint },
  { name: 'days', input: 'expires_in_days', label: TEXTS.keys.days, type: 'number', hint: TEXTS.keys.daysHint },
];

export const keysPage: Page = {
  path: '/keys',
  async show(context) {
    const { say } = context;
    const { keys } = (await context.perform('list_keys', {})).data as { keys: KeyFacts[] };
    const items = await Promise.all(keys.filter(({ state }) => state !== 'revoked').map((key) => itemOf(context, key)));
    return {
      title: say(TEXTS.menu.keys),
      about: say(TEXTS.keys.about),
      body: columns(
        card(say(TEXTS.keys.list), list(items, say(TEXTS.keys.none))),
        card(say(TEXTS.keys.new), form(context, { intent: 'create', fields: FIELDS, submit: TEXTS.keys.create })),
      ),
    };
  },
  forms: {
    async create(context) {
      const { name, role, tables } = context.form;
      const expires_in_days = countIn(context, 'days');
      const input = { name, role, tables: tables?.match(/[^\s,]+/g), expires_in_days };
      return secretOf(context, await context.perform('create_key', input));
    },
    rotate: async (context) => secretOf(context, await context.perform('rotate_key', { key: context.form.key })),
    revoke: ({ perform, form }) => perform('revoke_key', { key: form.key }),
  },
};

async function itemOf(context: PageContext, key: KeyFacts): Promise<Item> {
  const { app, ctx, actor, say } = context;
  const { id, name, state } = key;
  const warning = [say(TEXTS.keys.revokeWarning, { name }), ...(await dependentsOf(app, ctx, { keyId: id }))];
  return {
    title: [
      html`<bdi>${name}</bdi> <code>…${key.hint}</code> `,
      state === 'expired' && badge(say(TEXTS.keys.expired), 'warn'),
    ],
    detail: dotted(
      say(TEXTS.roles[key.role]),
      key.tables?.join(', '),
      key.read_only && say(TEXTS.keys.readsOnly),
      key.may_approve && say(TEXTS.keys.mayApprove),
      key.last_used_at ? say(TEXTS.keys.used, { time: when(actor, key.last_used_at) }) : say(TEXTS.keys.unused),
      key.expires_at && say(TEXTS.keys.until, { time: when(actor, key.expires_at) }),
    ),
    end: [
      state === 'active' &&
        carefulButton(
          context,
          say(TEXTS.keys.replace),
          { intent: 'rotate', key: id },
          say(TEXTS.keys.replaceWarning, { name }),
        ),
      carefulButton(context, say(TEXTS.keys.revoke), { intent: 'revoke', key: id }, warning.join(' ')),
    ],
  };
}

/** Shown in the answer to the form itself, since the notice after a redirect is stored in clear. */
function secretOf({ say }: PageContext, { data }: Done): View {
  const { name, secret } = data as KeyFacts & { secret: string };
  return {
    title: name,
    about: say(TEXTS.keys.copy),
    back: { label: say(TEXTS.menu.keys), href: at(['keys']) },
    body: html`<div class="card"><code class="secret">${secret}</code></div>`,
  };
}
