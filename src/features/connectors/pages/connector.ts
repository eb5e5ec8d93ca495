// One connector: what it can do, and who may use it.

import { button, carefulButton, type Field, form } from '../../../adapters/console/forms.js';
import { at, html } from '../../../adapters/console/html.js';
import type { Page } from '../../../adapters/console/page.js';
import { badge, card, columns, counted, dotted, link, list, note } from '../../../adapters/console/widgets.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import { connectorsOf, KINDS } from './connectors.js';

const MAX_LISTED = 100;
const AUDIENCES: Record<string, string> = {
  admin: 'Admins',
  'admin,member': 'Admins and members',
  'admin,viewer': 'Admins and viewers',
  'admin,member,viewer': 'Everyone',
};

interface Offer {
  operations: { operation: string; description: string; risk: string; allowed: boolean; needsTap: boolean }[];
  skipped: { name: string; reason: string }[];
}

export const connectorPage: Page = {
  path: '/connectors/:name',
  async show(context) {
    const { name = '' } = context.params;
    const connector = (await connectorsOf(context)).find((each) => each.name === name);
    if (!connector) throw new Refusal('not_found', 'There is no such connector.');
    const { operations, skipped } = (await context.perform('list_operations', { name })).data as Offer;
    const items = operations
      .toSorted((one, other) => Number(other.allowed) - Number(one.allowed))
      .slice(0, MAX_LISTED)
      .map(({ operation, description, risk, allowed, needsTap }) => ({
        title: operation,
        detail: oneLine(description),
        end: !allowed
          ? badge('Not allowed')
          : risk === 'read'
            ? badge('Reads', 'good')
            : badge(needsTap ? 'Asks first' : 'Writes unasked', needsTap ? 'warn' : 'bad'),
      }));
    const roles = connector.roles.toSorted().join();
    const fields: Field[] = [
      { name: 'about', label: 'What it is for', value: connector.about },
      {
        name: 'roles',
        label: 'Who may use it',
        value: roles,
        options: Object.entries({ [roles]: roles, ...AUDIENCES }),
      },
      {
        name: 'allow',
        label: 'Allowed operations',
        value: connector.allow.join(', '),
        required: true,
        hint: 'A * stands for anything.',
      },
      {
        name: 'withoutTap',
        label: 'Writes that need no tap',
        value: connector.withoutTap.join(', '),
        hint: 'A write there cannot be undone.',
      },
    ];
    if (connector.auth)
      fields.push({ name: 'secret', label: 'New key or token', type: 'password', hint: 'Empty keeps the old one.' });
    const more = operations.length - items.length;
    const unusable = skipped.slice(0, MAX_LISTED).map((each) => ({ title: each.name, detail: each.reason }));
    return {
      title: name,
      about: dotted(KINDS[connector.kind] ?? 'Ready-made', connector.baseUrl),
      back: { label: 'Connectors', href: at(['connectors']) },
      tools: [
        connector.auth === 'authorization_code' &&
          button('Sign in', { intent: 'authorize' }, connector.needsSignIn ? 'main' : ''),
        connector.kind in KINDS && button('Refresh', { intent: 'refresh' }),
        carefulButton('Remove', { intent: 'remove' }, `Kontor will no longer call ${name}, and deletes its secrets.`),
      ],
      body: columns(
        [
          card('Operations', [
            more > 0 &&
              note(
                `To see the other ${counted(context.actor, more, 'operation')}: kontor connectors operations ${name}`,
              ),
            list(items, 'None is known yet.'),
          ]),
          unusable.length > 0 && card('Skipped', list(unusable)),
        ],
        card('Settings', form(context, { intent: 'save', fields, submit: 'Save' })),
      ),
    };
  },
  forms: {
    save: ({ perform, params, form: { about, roles, allow, withoutTap, secret } }) =>
      perform('change_connector', {
        ...params,
        about,
        roles: namesIn(roles),
        allow: namesIn(allow),
        withoutTap: namesIn(withoutTap),
        secret: secret || undefined,
      }),
    refresh: ({ perform, params }) => perform('refresh_connector', params),
    remove: async ({ perform, params }) => ({ ...(await perform('remove_connector', params)), to: at(['connectors']) }),
    /** A link and not a redirect, since a form of the console may lead to no other site. */
    async authorize({ perform, params: { name = '' } }) {
      const { url, redirectUri } = (await perform('authorize_connector', { name })).data as {
        url: string;
        redirectUri: string;
      };
      return {
        title: `Sign in to ${name}`,
        back: { label: name, href: at(['connectors', name]) },
        body: html`<div class="card">
          <p>The other system must know this as Kontor's redirect address:</p>
          <code class="secret">${redirectUri}</code>
          <p>${link(`Go on to ${new URL(url).host}`, url, 'button main')}</p>
        </div>`,
      };
    },
  },
};

function namesIn(text = ''): string[] {
  return text.match(/[^\s,]+/g) ?? [];
}
