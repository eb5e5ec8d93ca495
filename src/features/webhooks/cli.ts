import { type Command, InvalidArgumentError } from 'commander';
import { printTable, withBooks } from '../../adapters/cli/common.js';
import type { FeatureCommands } from '../../adapters/cli/program.js';
import type { WebhookOutput } from './actions.js';

function toId(typed: string): number {
  if (!/^\d{1,9}$/.test(typed)) throw new InvalidArgumentError('It takes an id from: kontor webhooks list');
  return Number(typed);
}

export default { 'Other programs:': [webhooks] } satisfies FeatureCommands;

export function webhooks(program: Command): void {
  const group = program.command('webhooks').description('addresses that are told of every change to a record');

  group
    .command('add <url>')
    .description('add one, and print the secret that signs its events')
    .option('--tables <key...>', 'only changes in these tables')
    .action((url: string, { tables }: { tables?: string[] }, command: Command) =>
      withBooks(command, async (books) => {
        const { data } = await books.operate('create_webhook', {
          url,
          tables: tables?.flatMap((key) => key.split(',')),
        });
        const { id, secret } = data as WebhookOutput & { secret: string };
        console.error(`Added webhook ${id}. Its secret is not shown again:`);
        console.log(secret);
      }),
    );

  group
    .command('list')
    .description('list them, with the events that wait for each')
    .option('--json', 'as JSON')
    .action(({ json }: { json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const list = (await books.operate('list_webhooks', {})).data as WebhookOutput[];
        if (json) return console.log(JSON.stringify(list, null, 2));
        printTable(
          ['ID', 'URL', 'TABLES', 'KEY', 'WAITING', 'LAST ERROR'],
          list.map((each) => [
            each.id,
            each.url,
            each.tables.join(',') || 'all',
            each.owner_id,
            each.waiting,
            each.last_error,
          ]),
        );
      }),
    );

  group
    .command('remove')
    .argument('<id>', 'its id', toId)
    .description('remove one, with the events that wait for it')
    .action((id: number, _options: object, command: Command) =>
      withBooks(command, async (books) => {
        await books.operate('remove_webhook', { id });
        console.log(`Removed webhook ${id}.`);
      }),
    );
}
