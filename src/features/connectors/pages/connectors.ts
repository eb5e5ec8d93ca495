// The outside systems that Kontor may call, and the forms that add one.

import { type Field, form } from '../../../adapters/console/forms.js';
import { at } from '../../../adapters/console/html.js';
import type { Next, Page, PageContext } from '../../../adapters/console/page.js';
import { TEXTS as CONSOLE_TEXTS } from '../../../adapters/console/texts.js';
import { badge, card, columns, dotted, list, note } from '../../../adapters/console/widgets.js';
import { Refusal } from '../../../core/refusal.js';
import type { ConnectorSummary } from '../actions/admin.js';
import { READY } from '../ready/index.js';
import { TEXTS } from '../texts.js';

export const KINDS: Record<string, string> = { openapi: 'OpenAPI', graphql: 'GraphQL', mcp: 'MCP', a2a: 'A2A' };

const SECRET: Field = { name: 'secret', label: TEXTS.console.secret, type: 'password', hint: TEXTS.console.secretHint };
const OWN: Field[] = [
  { name: 'name', label: CONSOLE_TEXTS.fields.name, required: true, hint: TEXTS.console.nameHint },
  { name: 'kind', label: TEXTS.console.kind, options: Object.entries(KINDS) },
  {
    name: 'location',
    label: TEXTS.console.address,
    type: 'url',
    required: true,
    hint: TEXTS.console.addressHint,
  },
  {
    name: 'baseUrl',
    label: TEXTS.console.baseUrl,
    type: 'url',
    hint: TEXTS.console.baseUrlHint,
  },
  { name: 'about', label: TEXTS.console.purpose, hint: TEXTS.console.purposeHint },
  SECRET,
  { name: 'header', label: TEXTS.console.header, hint: TEXTS.console.headerHint },
];

export async function connectorsOf({ perform }: PageContext): Promise<ConnectorSummary[]> {
  return ((await perform('list_connectors', {})).data as { connectors: ConnectorSummary[] }).connectors;
}

export const connectorsPage: Page = {
  path: '/connectors',
  async show(context) {
    const { say } = context;
    const connectors = await connectorsOf(context);
    const items = connectors.map(({ name, kind, about, operations, needsSignIn }) => ({
      title: name,
      href: at(['connectors', name]),
      detail: dotted(KINDS[kind], about, say(TEXTS.console.operationCount, { count: operations })),
      end: needsSignIn && badge(say(TEXTS.console.needsSignIn), 'warn'),
    }));
    const options = Object.entries(READY)
      .filter(([name]) => !connectors.some((each) => each.name === name))
      .map(([name, { about }]): [string, string] => [name, `${name}: ${about}`]);
    const ready: Field[] = [
      { name: 'name', label: TEXTS.console.connector, options },
      { ...SECRET, label: TEXTS.console.keyIfNeeded },
    ];
    return {
      title: say(TEXTS.console.title),
      about: say(TEXTS.console.about),
      body: columns(
        [
          card(say(TEXTS.console.connected), list(items, say(TEXTS.console.none))),
          options.length > 0 &&
            card(
              say(TEXTS.console.ready),
              form(context, { intent: 'ready', fields: ready, submit: TEXTS.console.switchOn }),
            ),
        ],
        card(say(TEXTS.console.own), [
          form(context, { intent: 'connect', fields: OWN, submit: TEXTS.console.connect }),
          note(say(TEXTS.console.byCommand)),
        ]),
      ),
    };
  },
  forms: {
    ready: (context) => create(context, {}),
    async connect(context) {
      const { say } = context;
      const { kind, location = '', baseUrl, about, secret, header } = context.form;
      // The operator may name a file at the command line. A browser, which may be anywhere, may not.
      if (!/^https?:\/\//i.test(location)) throw new Refusal('invalid', say(TEXTS.console.needsHttps), 'location');
      const auth = header ? { type: 'header', name: header } : secret ? { type: 'bearer' } : undefined;
      return create(context, { kind, location, baseUrl: baseUrl || undefined, about: about || undefined, auth });
    },
  },
};

async function create({ perform, form: { name, secret } }: PageContext, input: object): Promise<Next> {
  const { data, text } = await perform('create_connector', { ...input, name, secret: secret || undefined });
  return { text, to: at(['connectors', (data as ConnectorSummary).name]) };
}
