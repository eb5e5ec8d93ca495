// One connector: what it can do, and who may use it.

import { button, carefulButton, type Field, form } from '../../../adapters/console/forms.js';
import { at, html } from '../../../adapters/console/html.js';
import type { Page, PageContext, View } from '../../../adapters/console/page.js';
import { TEXTS as CONSOLE_TEXTS } from '../../../adapters/console/texts.js';
import { badge, card, columns, dotted, link, list, note } from '../../../adapters/console/widgets.js';
import { previewDependents } from '../../../app/dependents.js';
import type { Label } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import type { ConnectorSummary } from '../actions/admin.js';
import { connectorDependents } from '../dependents.js';
import { TEXTS } from '../texts.js';
import { connectorsOf, KINDS } from './connectors.js';

const MAX_LISTED = 100;
const NEW_SECRET: Field = { name: 'secret', label: TEXTS.console.newSecret, type: 'password' };
const AUDIENCES: Record<string, Label> = {
  admin: TEXTS.console.admins,
  'admin,member': TEXTS.console.andMembers,
  'admin,viewer': TEXTS.console.andViewers,
  'admin,member,viewer': TEXTS.console.everyone,
};

interface Offer {
  operations: { operation: string; description: string; risk: string; allowed: boolean; needsTap: boolean }[];
  skipped: { name: string; reason: string }[];
}

export const connectorPage: Page = {
  path: '/connectors/:name',
  async show(context) {
    const { say } = context;
    const { name = '' } = context.params;
    const connector = (await connectorsOf(context)).find((each) => each.name === name);
    if (!connector) throw new Refusal('not_found', say(TEXTS.console.missing));
    const { operations, skipped } = (await context.perform('list_operations', { name })).data as Offer;
    const items = operations
      .toSorted((one, other) => Number(other.allowed) - Number(one.allowed))
      .slice(0, MAX_LISTED)
      .map(({ operation, description, risk, allowed, needsTap }) => ({
        title: operation,
        detail: oneLine(description),
        end: !allowed
          ? badge(say(TEXTS.console.notAllowed))
          : risk === 'read'
            ? badge(say(TEXTS.console.reads), 'good')
            : badge(needsTap ? say(TEXTS.console.asksFirst) : say(TEXTS.console.unasked), needsTap ? 'warn' : 'bad'),
      }));
    const roles = connector.roles.toSorted().join();
    const fields: Field[] = [
      { name: 'about', label: TEXTS.console.purpose, value: connector.about },
      {
        name: 'roles',
        label: TEXTS.console.audience,
        value: roles,
        options: Object.entries({ [roles]: roles, ...AUDIENCES }),
      },
    ];
    if (connector.kind !== 'ready') fields.push(...operationFields(connector));
    if (connector.auth) fields.push({ ...NEW_SECRET, hint: TEXTS.console.keepsSecret });
    const loaded = context.app.connectors.get(name);
    const dependents = loaded ? await connectorDependents(context.ctx, loaded) : [];
    const removal = [say(TEXTS.console.removal, { name }), ...dependents].join(' ');
    const more = operations.length - items.length;
    const unusable = skipped.slice(0, MAX_LISTED).map((each) => ({ title: each.name, detail: each.reason }));
    return {
      title: name,
      about: dotted(KINDS[connector.kind] ?? say(TEXTS.console.ready), connector.baseUrl),
      back: { label: say(TEXTS.console.title), href: at(['connectors']) },
      tools: [
        connector.auth === 'authorization_code' &&
          button(say(CONSOLE_TEXTS.signIn.button), { intent: 'authorize' }, connector.needsSignIn ? 'main' : ''),
        connector.kind in KINDS && button(say(CONSOLE_TEXTS.turn.refresh), { intent: 'refresh' }),
        carefulButton(context, say(TEXTS.console.remove), { intent: 'remove' }, removal),
      ],
      body: columns(
        [
          card(say(TEXTS.console.operations), [
            more > 0 && note(say(TEXTS.console.others, { count: more, name })),
            list(items, say(TEXTS.console.noneKnown)),
          ]),
          unusable.length > 0 && card(say(TEXTS.console.skipped), list(unusable)),
        ],
        card(
          say(TEXTS.console.settings),
          form(context, { intent: 'save', fields, submit: CONSOLE_TEXTS.buttons.save }),
        ),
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
    async authorize({ say, perform, params: { name = '' } }) {
      const { url, redirectUri } = (await perform('authorize_connector', { name })).data as {
        url: string;
        redirectUri: string;
      };
      return {
        title: say(TEXTS.console.signInTo, { name }),
        back: { label: name, href: at(['connectors', name]) },
        body: html`<div class="card">
          <p>${say(TEXTS.console.redirect)}</p>
          <code class="secret">${redirectUri}</code>
          <p>${link(say(TEXTS.console.goOn, { host: new URL(url).host }), url, 'button main')}</p>
        </div>`,
      };
    },
  },
};

function operationFields({ allow, withoutTap }: ConnectorSummary): Field[] {
  return [
    {
      name: 'allow',
      label: TEXTS.console.allowed,
      value: allow.join(', '),
      required: true,
      hint: TEXTS.console.allowedHint,
    },
    {
      name: 'withoutTap',
      label: TEXTS.console.withoutTap,
      value: withoutTap.join(', '),
      hint: TEXTS.console.withoutTapHint,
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
  const { say } = context;
  const { name = '' } = context.params;
  const { secret, shown, ...hidden } = context.form;
  // A secret is never put into a page, so a new one is asked for again.
  const fields = secret ? [{ ...NEW_SECRET, required: true, hint: TEXTS.console.onceMore }] : [];
  return {
    title: say(TEXTS.console.narrow, { name }),
    about: say(TEXTS.console.notYet),
    back: { label: name, href: at(['connectors', name]) },
    body: card(say(TEXTS.console.dependents), [
      list(dependents.map((title) => ({ title }))),
      form(context, { intent: 'confirm', fields, hidden, submit: TEXTS.console.saveAnyway }),
    ]),
  };
}
