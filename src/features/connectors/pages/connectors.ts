// The outside systems that Kontor may call, and the forms that add one.

import { type Field, form } from '../../../adapters/console/forms.js';
import { at } from '../../../adapters/console/html.js';
import type { Next, Page, PageContext } from '../../../adapters/console/page.js';
import { badge, card, columns, counted, dotted, list, note } from '../../../adapters/console/widgets.js';
import { Refusal } from '../../../core/refusal.js';
import type { ConnectorSummary } from '../actions/admin.js';
import { READY } from '../ready/index.js';

export const KINDS: Record<string, string> = { openapi: 'OpenAPI', graphql: 'GraphQL', mcp: 'MCP', a2a: 'A2A' };

const SECRET: Field = { name: 'secret', label: 'Key or token', type: 'password', hint: 'It is stored encrypted.' };
const OWN: Field[] = [
  { name: 'name', label: 'Name', required: true, hint: 'One word, such as crm' },
  { name: 'kind', label: 'Kind', options: Object.entries(KINDS) },
  {
    name: 'location',
    label: 'Address',
    type: 'url',
    required: true,
    hint: 'For OpenAPI, that of its JSON or YAML file',
  },
  {
    name: 'baseUrl',
    label: 'Base URL',
    type: 'url',
    hint: "For OpenAPI: where the API is, if its file needs the key too or doesn't say",
  },
  { name: 'about', label: 'What it is for', hint: 'This tells Kontor when to use it.' },
  SECRET,
  { name: 'header', label: 'Header for the key', hint: 'Such as X-API-Key. Empty means a bearer token.' },
];

export async function connectorsOf({ perform }: PageContext): Promise<ConnectorSummary[]> {
  return ((await perform('list_connectors', {})).data as { connectors: ConnectorSummary[] }).connectors;
}

export const connectorsPage: Page = {
  path: '/connectors',
  async show(context) {
    const connectors = await connectorsOf(context);
    const items = connectors.map(({ name, kind, about, operations, needsSignIn }) => ({
      title: name,
      href: at(['connectors', name]),
      detail: dotted(KINDS[kind], about, counted(context.actor, operations, 'operation')),
      end: needsSignIn && badge('Needs a sign-in', 'warn'),
    }));
    const options = Object.entries(READY)
      .filter(([name]) => !connectors.some((each) => each.name === name))
      .map(([name, { about }]): [string, string] => [name, `${name}: ${about}`]);
    const ready: Field[] = [
      { name: 'name', label: 'Connector', options },
      { ...SECRET, label: 'Key, if it needs one' },
    ];
    return {
      title: 'Connectors',
      about: 'Other systems that Kontor can ask, or act in, from a chat.',
      body: columns(
        [
          card('Connected', list(items, 'Nothing is connected.')),
          options.length > 0 &&
            card('Ready-made', form(context, { intent: 'ready', fields: ready, submit: 'Switch on' })),
        ],
        card('Connect your own', [
          form(context, { intent: 'connect', fields: OWN, submit: 'Connect' }),
          note('For OAuth, a local file or a program, use kontor connectors add.'),
        ]),
      ),
    };
  },
  forms: {
    ready: (context) => create(context, {}),
    async connect(context) {
      const { kind, location = '', baseUrl, about, secret, header } = context.form;
      // The operator may name a file at the command line. A browser, which may be anywhere, may not.
      if (!/^https?:\/\//i.test(location)) throw new Refusal('invalid', 'Give an address that starts with https://.');
      const auth = header ? { type: 'header', name: header } : secret ? { type: 'bearer' } : undefined;
      return create(context, { kind, location, baseUrl: baseUrl || undefined, about: about || undefined, auth });
    },
  },
};

async function create({ perform, form: { name, secret } }: PageContext, input: object): Promise<Next> {
  const { data, text } = await perform('create_connector', { ...input, name, secret: secret || undefined });
  return { text, to: at(['connectors', (data as ConnectorSummary).name]) };
}
