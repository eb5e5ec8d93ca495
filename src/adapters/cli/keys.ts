import { type Command, InvalidArgumentError, Option } from 'commander';
import type { KeyFacts } from '../../core/auth/actions/keys.js';
import { ROLES } from '../../core/auth/actor.js';
import { printTable, withBooks } from './common.js';
import { operateRemoval, yesOption } from './removal.js';
import { toDollars } from './users.js';

interface Terms {
  role: string;
  tables?: string[];
  readOnly?: boolean;
  mayApprove?: boolean;
  expires?: number;
  perMinute?: number;
  budget?: number;
}

function toCount(typed: string): number {
  if (!/^[1-9]\d{0,8}$/.test(typed)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(typed);
}

function printSecret(command: Command, action: string, input: object): Promise<void> {
  return withBooks(command, async (books) => {
    const { secret } = (await books.operate(action, input)).data as { secret: string };
    console.log(secret);
    console.error('Keep it now: it is not shown again. Send it as "Authorization: Bearer KEY".');
  });
}

export function keys(program: Command): void {
  const group = program.command('keys').description('let programs in and out');

  group
    .command('create <name>')
    .description('make a key for REST, MCP and A2A, and print it')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).default('member'))
    .option('--tables <keys>', 'only these tables, with commas between them', (typed) => typed.split(/\s*,\s*/))
    .option('--read-only', 'it changes nothing')
    .option('--may-approve', 'what would need its own tap in chat, such as a delete, runs at once')
    .option('--expires <days>', 'it stops working after this many days', toCount)
    .option('--per-minute <requests>', 'its rate limit (default: API_REQUESTS_PER_MINUTE)', toCount)
    .option('--budget <dollars>', 'what the model may cost for it in a day', toDollars)
    .action((name: string, terms: Terms, command: Command) =>
      printSecret(command, 'create_key', {
        name,
        role: terms.role,
        tables: terms.tables,
        read_only: terms.readOnly,
        may_approve: terms.mayApprove,
        expires_in_days: terms.expires,
        per_minute: terms.perMinute,
        daily_budget: terms.budget,
      }),
    );

  group
    .command('list')
    .description('list the keys, without their secrets')
    .option('--json', 'as JSON')
    .action((options: { json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { keys } = (await books.operate('list_keys', {})).data as { keys: KeyFacts[] };
        if (options.json) return console.log(JSON.stringify(keys, null, 2));
        printTable(
          ['ID', 'NAME', 'ROLE', 'TABLES', 'MAY', 'ENDING', 'STATE', 'EXPIRES', 'LAST USED'],
          keys.map((key) => [
            key.id,
            key.name,
            key.role,
            key.tables?.join(',') ?? 'all',
            key.read_only ? 'read' : key.may_approve ? 'approve' : 'write',
            key.hint,
            key.state,
            key.expires_at?.slice(0, 10) ?? 'never',
            key.last_used_at?.slice(0, 10) ?? 'never',
          ]),
        );
      }),
    );

  group
    .command('rotate <key>')
    .description('give a key, named by name or id, a new secret, and print it')
    .option('--grace <minutes>', 'how long the old secret still works (default: not at all)', toCount)
    .action((key: string, { grace }: { grace?: number }, command: Command) =>
      printSecret(command, 'rotate_key', { key, grace_minutes: grace }),
    );

  group
    .command('revoke <key>')
    .description('end a key, named by name or id, and its tokens; its records stay')
    .addOption(yesOption())
    .action((key: string, { yes }: { yes?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        console.log(`Revoked ${((await operateRemoval(books, 'revoke_key', { key }, yes)).data as KeyFacts).name}`);
      }),
    );
}
