import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import type { Books } from '../../app/books.js';
import type { Settings } from '../../app/settings.js';
import type { Kontor, StartOptions } from '../../app/start.js';
import { type Hold, hasEmbedded, holdEmbedded } from '../../core/db/embedded/hold.js';
import { explainOutage, givenSettings, loadAssistant, settingsFor, tellIfCreated } from './common.js';

export function start(program: Command): void {
  program
    .command('start')
    .description('run Kontor; with no Meta settings, a simulator stands in for WhatsApp')
    .addOption(new Option('--role <role>', 'run only the webhook, or only a worker').choices(['web', 'worker']))
    .action(async ({ role }: Pick<StartOptions, 'role'>, command: Command) => {
      const asked = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
      const settings = await settingsFor(command);
      const isFirst = !hasEmbedded(settings.DATA_DIR);
      const early = isFirst && role ? undefined : bootEmbedded(settings);
      // Making a database takes most of a small server's memory, so Kontor's modules load after that.
      if (isFirst) tellIfCreated(await early, settings);
      const kontor = await launch(settings, role).finally(async () => (await early)?.release());
      await announce(kontor, settings);
      // V8 would let the heap grow to four times what is in use, which a thousand waiting chats make a lot.
      // This comes last because a changed flag makes Node compile its own modules afresh.
      setFlagsFromString('--heap-growing-percent=50');
      await asked;
      await kontor.stop();
      // A queue that cannot be reached would keep reconnecting.
      process.exit(0);
    });
}

export async function launch(settings: Settings, role?: StartOptions['role']): Promise<Kontor> {
  const [{ startKontor }, { createLog }, assistant] = await Promise.all([
    import('../../app/start.js'),
    import('../../app/log.js'),
    loadAssistant(),
  ]);
  // By default V8 optimises much of Prisma's query compiler, which seldom runs, and never gives back the 80 MB that takes.
  setFlagsFromString('--wasm-tiering-budget=1000000000');
  const kontor = await startKontor({ settings, role, assistant, log: createLog(settings.LOG_LEVEL) }).catch((error) =>
    explainOutage(error, settings),
  );
  tellIfCreated(kontor.books, settings);
  await tellIfOverruled(kontor.books, settings);
  await tellIfAtRisk(settings);
  return kontor;
}

/** The database boots while Kontor's modules load. Any trouble with it is told when it is opened. */
function bootEmbedded({ DATABASE_URL, DATA_DIR }: Settings): Promise<Hold | undefined> | undefined {
  return DATABASE_URL ? undefined : holdEmbedded(DATA_DIR).catch(() => undefined);
}

/** Many try Kontor first and write their .env afterwards, and would not know why it has no effect. */
async function tellIfOverruled(books: Books, settings: Settings): Promise<void> {
  const [given, { business }] = await Promise.all([givenSettings(), books.appContext()]);
  const { currency: CURRENCY, taxRate: TAX_RATE, timezone: TIMEZONE, locale: LOCALE } = business;
  const stored = { CURRENCY, TAX_RATE, TIMEZONE, LOCALE };
  for (const name of Object.keys(stored) as (keyof typeof stored)[]) {
    if (!given[name]?.trim() || settings[name] === stored[name]) continue;
    console.error(
      `${name} counts for a new database only, and this one has ${stored[name]}. An admin can change it in chat.`,
    );
  }
}

/** Framed, so that it stands out in a host's log of the deploy. */
async function tellIfAtRisk(settings: Settings): Promise<void> {
  const { storageConcerns } = await import('../../ops/warnings/storage.js');
  const frame = '!'.repeat(80);
  for (const { problem, fix } of await storageConcerns(settings))
    console.error([frame, `WARNING: ${problem}`, fix, frame].join('\n'));
}

async function announce({ books, port, consolePort, simulatorLink }: Kontor, settings: Settings): Promise<void> {
  const [{ hasModel }, { hasSamples }, { PEOPLE }] = await Promise.all([
    import('../../app/connect.js'),
    import('../../dev/simulator/samples.js'),
    import('../../core/auth/users.js'),
  ]);
  console.log(port === undefined ? 'The worker is running.' : `Kontor is running on port ${port}.`);
  if (simulatorLink) console.log(`Chat with it in the simulator: ${simulatorLink}`);
  if (consolePort)
    console.log(`The console is on port ${consolePort}. For a link that signs you in, run: kontor console`);
  if (!hasModel(settings)) console.error('With no OPENAI_API_KEY, only quick commands work. Try: /expense 12.50 lunch');
  if (simulatorLink) return;
  if ((await books.prisma.user.count({ where: { ...PEOPLE, active: true } })) === 0) {
    console.error('Nobody is let in yet. Run: kontor users add PHONE --name NAME --role admin');
  }
  if (await hasSamples(books.prisma)) console.error('The sample books are still there. Run: kontor samples remove');
}
