import { randomBytes } from 'node:crypto';
import { type Command, Option } from 'commander';
import { givenSettings, printTable, withBooks } from '../../../adapters/cli/common.js';
import { UserError } from '../../../core/errors.js';
import type { WatchListing } from '../actions/watches.js';
import { toInput, toMinutes } from './polling.js';

const DEFAULT_MINUTES = 15;
const SECRET_BYTES = 32;
const FOR_CHECKS = ['check', 'input', 'items', 'key', 'every'];

interface Options {
  user: string;
  secretEnv?: string;
  header?: string;
  check?: string[];
  input?: object;
  items?: string;
  key?: string;
  every?: number;
}

export function watches(program: Command): void {
  const group = program
    .command('watches')
    .description('instructions that run in a chat when something happens outside');

  group
    .command('add <name> <instruction>')
    .description('add one that a signed webhook sets off, or with --check a change in an answer')
    .requiredOption('--user <name or phone>', 'whose rights, budget and chat it uses')
    .addOption(
      new Option('--secret-env <variable>', "holds the sender's signing secret (default: make one)").conflicts(
        FOR_CHECKS,
      ),
    )
    .addOption(
      new Option('--header <name>', 'holds an HMAC-SHA256 of the body (default: Standard Webhooks)').conflicts(
        FOR_CHECKS,
      ),
    )
    .option('--check <connector and operation...>', 'a read to make by the clock')
    .option('--input <json>', "the operation's arguments", toInput)
    .option('--key <path>', "where an item's id is, so that only new items count")
    .option('--items <path>', 'where the list is, if the answer has several')
    .option('--every <time>', 'such as 5m, 2h or 1d (default: 15m)', toMinutes)
    .action((name: string, instruction: string, options: Options, command: Command) =>
      withBooks(command, async (books, { PUBLIC_URL = 'PUBLIC_URL' }) => {
        const create = (trigger: object): Promise<unknown> =>
          books.operate('create_watch', { name, instruction, user: options.user, trigger });
        if (FOR_CHECKS.some((option) => option in options)) {
          await create(toCheck(options));
          return console.error(`Added the watch ${name}. Its first check only takes note of what is there.`);
        }
        const secret = await secretFor(options);
        await create({ type: 'webhook', secret, header: options.header });
        const { EVENT_PATH } = await import('../watches/trigger.js');
        console.error(`Added the watch ${name}. Have its events posted to ${PUBLIC_URL}${EVENT_PATH}/${name}`);
        if (options.secretEnv) return;
        console.error('Its signing secret is not shown again:');
        console.log(secret);
      }),
    );

  group
    .command('list')
    .description('list them')
    .option('--json', 'as JSON')
    .action(({ json }: { json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const list = (await books.operate('list_watches', {})).data as WatchListing[];
        if (json) return console.log(JSON.stringify(list, null, 2));
        printTable(
          ['NAME', 'USER', 'TRIGGER', 'INSTRUCTION', 'TROUBLE'],
          list.map(({ name, user, trigger, instruction, trouble, paused }) => [
            name,
            user,
            trigger,
            instruction,
            paused ? 'paused' : trouble,
          ]),
        );
      }),
    );

  group
    .command('remove <name>')
    .description('remove one')
    .action((name: string, _options: object, command: Command) =>
      withBooks(command, async (books) => {
        await books.operate('remove_watch', { name });
        console.log(`Removed the watch ${name}.`);
      }),
    );
}

function toCheck({ check = [], input, items, key, every = DEFAULT_MINUTES }: Options): object {
  const [connector, operation] = check;
  if (check.length !== 2) throw new UserError('A check needs --check CONNECTOR OPERATION.');
  return { type: 'check', connector, operation, input, items, key, everyMinutes: every };
}

/** A secret is not taken as an argument, where other users of the machine could read it. */
async function secretFor({ secretEnv }: Options): Promise<string> {
  if (!secretEnv) return `whsec_${randomBytes(SECRET_BYTES).toString('base64')}`;
  const secret = (await givenSettings())[secretEnv];
  if (secret) return secret;
  throw new UserError('--secret-env takes the name of a variable that holds the secret, and that one is not set.');
}
