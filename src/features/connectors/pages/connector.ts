// One connector: what it can do, and who may use it.

import { button, carefulButton, type Field, form } from '../../../adapters/console/forms.js';
import { at, html } from '../../../adapters/console/html.js';
import type { Page, PageContext, View } from '../../../adapters/console/page.js';
import { badge, card, columns, counted, dotted, link, list, note } from '../../../adapters/console/widgets.js';
import { previewDependents } from '../../../app/dependents.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import type { ConnectorSummary } from '../actions/admin.js';
import { connectorDependents } from '../dependents.js';
import { connectorsOf, KINDS } from './connectors.js';

const MAX_LISTED = 100;
const NEW_SECRET: Field = { name: 'secret', label: 'New key or token', type: 'password' };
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
    ];
    if (connector.kind !== 'ready') fields.push(...operationFields(connector));
    if (connector.auth) fields.push({ ...NEW_SECRET, hint: 'Empty keeps the old one.' });
    const loaded = context.app.connectors.get(name);
    const dependents = loaded ? await connectorDependents(context.ctx, loaded) : [];
    const removal = [`Kontor will no longer call ${name}, and deletes its secrets.`, ...dependents].join(' ');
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
        carefulButton(context, 'Remove', { intent: 'remove' }, removal),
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
    async save(context) {
      const { services, actor, perform } = context;
      const input = changesIn(context);
      const dependents = await previewDependents(services.books, actor, 'change_connector', input);
      return dependents.length > 0 ? confirmation(context, dependents) : perform('change_connector', input);
    },
    confirm: (context) => context.perform('change_connector', changesIn(context)),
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

function operationFields({ allow, withoutTap }: ConnectorSummary): Field[] {
  return [
    {
      name: 'allow',
      label: 'Allowed operations',
      value: allow.join(', '),
      required: true,
      hint: 'A * stands for anything.',
    },
    {
      name: 'withoutTap',
      label: 'Writes that need no tap',
      value: withoutTap.join(', '),
      hint: 'A write there cannot be undone.',
    },
  ];
}

/** A field that the form does not have changes nothing. */
function changesIn({ params, form: { about, roles, allow, withoutTap, secret } }: PageContext): object {
  const namesIn = (text?: string): string[] | undefined => text?.split(/[\s,]+/).filter(Boolean);
  return {
    ...params,
    about,
    roles: namesIn(roles),
    allow: namesIn(allow),
    withoutTap: namesIn(withoutTap),
    secret: secret || undefined,
  };
}

function confirmation(context: PageContext, dependents: string[]): View {
  const { name = '' } = context.params;
  const { secret, ...hidden } = context.form;
  // A secret is never put into a page, so a new one is asked for again.
  const fields = secret ? [{ ...NEW_SECRET, required: true, hint: 'Enter it once more.' }] : [];
  return {
    title: `Narrow ${name}?`,
    about: 'Nothing has been changed yet.',
    back: { label: name, href: at(['connectors', name]) },
    body: card('What depends on it', [
      list(dependents.map((title) => ({ title }))),
      form(context, { intent: 'confirm', fields, hidden, submit: 'Save anyway' }),
    ]),
  };
}
