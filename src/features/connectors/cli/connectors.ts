import type { Command } from 'commander';
import { printTable, withBooks } from '../../../adapters/cli/common.js';
import { operateRemoval, yesOption } from '../../../adapters/cli/removal.js';
import type { Books } from '../../../app/books.js';
import type { ConnectorSummary } from '../actions/admin.js';
import type { Skipped } from '../operation.js';
import { READY } from '../ready/index.js';
import {
  type AddOptions,
  authIn,
  type SettingOptions,
  settingsIn,
  sourceIn,
  withSettingOptions,
  withSourceOptions,
} from './options.js';

const MAX_DESCRIPTION = 70;

interface Listed {
  name: string;
  description: string;
  risk: string;
  allowed: boolean;
  needsTap: boolean;
}

export function connectors(program: Command): void {
  const group = program.command('connectors').description('outside systems that the assistant can use');

  withSettingOptions(withSourceOptions(group.command('add <name>')))
    .description('connect a system')
    .addHelpText('after', `\nThese need only their name: ${Object.keys(READY).join(', ')}.`)
    .action(add);

  withSettingOptions(group.command('change <name>'))
    .description("change a connector's secret, roles, allowed operations or limits")
    .addOption(yesOption())
    .action(async (name: string, { yes, ...options }: SettingOptions & { yes?: boolean }, command: Command) => {
      if (Object.keys(options).length === 0) command.error('Give an option that says what to change.');
      const changes = await settingsIn(options);
      await withBooks(command, async (books) => {
        await operateRemoval(books, 'change_connector', { name, ...changes }, yes);
        console.log(`Changed ${name}.`);
      });
    });

  group
    .command('list')
    .description('list the connectors')
    .option('--json', 'as JSON')
    .action((options: { json?: boolean }, command: Command) => withBooks(command, (books) => list(books, options)));

  group
    .command('operations <name>')
    .description("list a connector's tools, and what was skipped")
    .option('--all', 'also those that are not allowed')
    .option('--json', 'as JSON, with their parameters')
    .action((name: string, options: { all?: boolean; json?: boolean }, command: Command) =>
      withBooks(command, (books) => listOperations(books, name, options)),
    );

  group
    .command('refresh <name>')
    .description('ask the system again what it can do')
    .action((name: string, _options, command: Command) =>
      withBooks(command, async (books) => {
        report('Refreshed', (await books.operate('refresh_connector', { name })).data as ConnectorSummary);
      }),
    );

  group
    .command('sign-in <name>')
    .description('print the link at which to give Kontor access, for OAuth with a browser')
    .action((name: string, _options, command: Command) => withBooks(command, (books) => signIn(books, name)));

  group
    .command('remove <name>')
    .description('disconnect a system, and delete its secrets')
    .addOption(yesOption())
    .action((name: string, { yes }: { yes?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        await operateRemoval(books, 'remove_connector', { name }, yes);
        console.log(`Removed ${name}.`);
      }),
    );
}

async function add(name: string, options: AddOptions, command: Command): Promise<void> {
  const source = sourceIn(options);
  const auth = authIn(options);
  const needsSecret = auth ? auth.type !== 'authorization_code' : !source.kind && READY[name]?.auth !== undefined;
  const input = { name, auth, ...source, ...(await settingsIn(options, needsSecret)) };
  await withBooks(command, async (books) => {
    const added = (await books.operate('create_connector', input)).data as ConnectorSummary;
    report('Connected', added);
    if (added.needsSignIn) await signIn(books, added.name);
  });
}

function report(verb: string, { name, operations, offered, skipped, origins, roles }: ConnectorSummary): void {
  const count = `${operations}${offered > operations ? ` of ${offered}` : ''} operation${offered === 1 ? '' : 's'}`;
  console.log(`${verb} ${name}: ${count}${skipped > 0 ? `, ${skipped} skipped` : ''}. Roles: ${roles.join(', ')}.`);
  if (origins.length > 0) console.log(`Calls go to ${origins.join(' and ')} and nowhere else.`);
  if (skipped > 0) console.error(`See why: kontor connectors operations ${name}`);
}

async function signIn(books: Books, name: string): Promise<void> {
  const { data } = await books.operate('authorize_connector', { name });
  const { url, redirectUri } = data as { url: string; redirectUri: string };
  console.error(`The OAuth client must have the redirect URI ${redirectUri}`);
  console.error('With Kontor running, open this link within 15 minutes:');
  console.log(url);
}

async function list(books: Books, { json }: { json?: boolean }): Promise<void> {
  const { connectors } = (await books.operate('list_connectors', {})).data as { connectors: ConnectorSummary[] };
  if (json) return console.log(JSON.stringify(connectors, null, 2));
  if (connectors.length === 0) return console.error('Nothing is connected. See: kontor connectors add --help');
  printTable(
    ['NAME', 'KIND', 'OPERATIONS', 'ROLES', 'AUTH', 'ADDRESS'],
    connectors.map(({ name, kind, operations, roles, auth, needsSignIn, baseUrl }) => {
      return [name, kind, operations, roles.join(), needsSignIn ? 'needs sign-in' : auth, baseUrl];
    }),
  );
}

async function listOperations(
  books: Books,
  name: string,
  { all, json }: { all?: boolean; json?: boolean },
): Promise<void> {
  const { data } = await books.operate('list_operations', { name });
  const { operations, skipped } = data as { operations: Listed[]; skipped: Skipped[] };
  const shown = operations.filter(({ allowed }) => all || allowed);
  if (json)
    return console.log(JSON.stringify([...shown, ...skipped.map((each) => ({ ...each, skipped: true }))], null, 2));
  printTable(
    ['NAME', 'USE', 'DESCRIPTION'],
    [
      ...shown.map(({ name, risk, allowed, needsTap, description }) => [
        name,
        allowed ? `${risk}${needsTap ? ', with a tap' : ''}` : 'not allowed',
        description.length > MAX_DESCRIPTION ? `${description.slice(0, MAX_DESCRIPTION)}…` : description,
      ]),
      ...skipped.map(({ name, reason }) => [name, 'skipped', reason]),
    ],
  );
}
