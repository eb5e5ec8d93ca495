import { type Command, InvalidArgumentError, Option } from 'commander';
import { ROLES } from '../../core/auth/actor.js';
import { UserError } from '../../core/errors.js';
import { printTable, withBooks } from './common.js';

interface Person {
  id: number;
  name: string;
  phone: string | null;
  role: string;
}

interface Everyone {
  users: Person[];
  invitations: { id: number; name: string | null; role: string; invited_by: string | null; expires_at: string }[];
  strangers: { name: string | null; phone: string; messages: number; last_seen_at: string }[];
}

function toName(typed: string): string {
  if (!/^.{1,100}$/.test(typed.trim())) throw new InvalidArgumentError('Give a name of up to 100 characters.');
  return typed;
}

export function toDollars(typed: string): number {
  if (!/^\d{1,6}(\.\d+)?$/.test(typed)) throw new InvalidArgumentError('Give US dollars, such as 2.50.');
  return Number(typed);
}

export function users(program: Command): void {
  const group = program.command('users').description('let people in and out');
  const role = (): Option => new Option('--role <role>', 'what they may do').choices(ROLES);
  const write = (command: Command, verb: string, action: string, input: object): Promise<void> =>
    withBooks(command, async (books) => {
      const user = (await books.operate(action, input)).data as Person;
      console.log(`${verb} ${[user.name, user.phone, user.role].filter(Boolean).join(', ')}`);
    });

  group
    .command('add <phone>')
    .description('let a phone number in')
    .requiredOption('--name <name>', 'first and last name', toName)
    .addOption(role().default('member'))
    .action((phone: string, options: object, command: Command) =>
      write(command, 'Added', 'admit_user', { phone, ...options }),
    );

  group
    .command('change <user>')
    .description('change a user, given by phone, name or id')
    .option('--name <name>', 'first and last name', toName)
    .option('--phone <phone>', 'their number; the old one is locked out')
    .option('--budget <dollars>', 'what the model may cost for them in a day', toDollars)
    .addOption(role())
    .action(
      (user: string, options: { name?: string; phone?: string; role?: string; budget?: number }, command: Command) => {
        if (Object.keys(options).length === 0)
          throw new UserError('Say what to change: --name, --phone, --role or --budget.');
        const { budget, ...rest } = options;
        return write(command, 'Changed', 'change_user', { user, ...rest, daily_budget: budget });
      },
    );

  group
    .command('remove <user>')
    .description('end the access of a user, given by phone, name or id; their records stay')
    .action((user: string, _options: object, command: Command) => write(command, 'Removed', 'remove_user', { user }));

  group
    .command('list')
    .description('list the users, the open invitations and the strangers who wrote')
    .option('--json', 'as JSON')
    .option('--strangers', 'with --json, the strangers instead of the users')
    .option('--invitations', 'with --json, the invitations instead of the users')
    .action((options: { json?: boolean; strangers?: boolean; invitations?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { users, invitations, strangers } = (await books.operate('list_users', {})).data as Everyone;
        const chosen = options.strangers ? strangers : options.invitations ? invitations : users;
        if (options.json) return console.log(JSON.stringify(chosen, null, 2));
        printTable(
          ['ID', 'NAME', 'PHONE', 'ROLE'],
          users.map(({ id, name, phone, role }) => [id, name, phone, role]),
        );
        if (invitations.length > 0) {
          console.log('\nOpen invitations:');
          printTable(
            ['ID', 'NAME', 'ROLE', 'FROM', 'UNTIL'],
            invitations.map((each) => [each.id, each.name, each.role, each.invited_by, each.expires_at]),
          );
        }
        if (strangers.length === 0) return;
        console.log('\nWrote without access:');
        printTable(
          ['NAME', 'PHONE', 'MESSAGES', 'LAST'],
          strangers.map((each) => [each.name, each.phone, each.messages, each.last_seen_at]),
        );
      }),
    );

  group
    .command('invite')
    .description('print a wa.me link that lets one person in, even if their number is hidden')
    .option('--name <name>', 'first and last name (default: their WhatsApp name)', toName)
    .option('--number <phone>', "the business's WhatsApp number (default: as Meta names it)", toDigits)
    .addOption(role().default('member'))
    .action(({ number, ...options }: { number?: string }, command: Command) =>
      withBooks(command, async (books, settings) => {
        const [{ learnNumber }, { graphFor, metaCredentials }] = await Promise.all([
          import('../../app/meta.js'),
          import('../../app/connect.js'),
        ]);
        const credentials = metaCredentials(settings);
        if (number) await books.prisma.business.update({ where: { id: 1 }, data: { displayNumber: number } });
        if (!(await books.appContext()).business.displayNumber) {
          const needed =
            "An invitation links to the business's WhatsApp number, so it needs Meta's settings or --number.";
          if (!credentials) throw new UserError(needed);
          await learnNumber(books.prisma, graphFor(credentials, settings)).catch((error: Error) => {
            throw new UserError(`${error.message} Give the business's WhatsApp number with --number instead.`);
          });
        }
        console.log(((await books.operate('invite_user', options)).data as { link: string }).link);
      }),
    );

  group
    .command('uninvite')
    .description('cancel an open invitation')
    .argument('<id>', 'as `kontor users list` shows it', toId)
    .action((id: number, _options: object, command: Command) =>
      withBooks(command, async (books) => {
        await books.operate('cancel_invitation', { id });
        console.log(`Cancelled invitation ${id}.`);
      }),
    );
}

function toId(typed: string): number {
  if (!/^#?\d{1,9}$/.test(typed)) throw new InvalidArgumentError('Give its number in `kontor users list`.');
  return Number(typed.replace('#', ''));
}

function toDigits(typed: string): string {
  const digits = typed.replace(/[\s()+-]/g, '');
  if (!/^[1-9]\d{6,14}$/.test(digits)) throw new InvalidArgumentError('Write it with its country code.');
  return digits;
}
