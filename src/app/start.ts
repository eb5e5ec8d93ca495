// The one place that wires the parts into a running Kontor.
import type { Logger } from 'pino';
import type { Assistant } from '../agent/assistant.js';
import { noteStart } from '../people/business.js';
import { createInbox } from '../pipeline/inbox.js';
import { createWakeups } from '../pipeline/queue.js';
import { webhookRoutes } from '../pipeline/webhook.js';
import { startWorker } from '../pipeline/worker.js';
import { type Books, openBooks } from './books.js';
import { UserError } from './errors.js';
import { healthRoutes, listen } from './http.js';
import { connectMeta, refuseBesideSimulator, startSimulation } from './meta.js';
import { createServices, graphFor, metaCredentials } from './services.js';
import type { Settings } from './settings.js';

export interface StartOptions {
  settings: Settings;
  assistant: Assistant;
  log: Logger;
  /** Both, unless given. */
  role?: 'web' | 'worker';
}

export interface Kontor {
  books: Books;
  /** A worker listens on no port. */
  port?: number;
  simulatorLink?: string;
  stop(): Promise<void>;
}

export async function startKontor({ settings, assistant, log, role }: StartOptions): Promise<Kontor> {
  const real = metaCredentials(settings);
  if (role && !real) throw new UserError("--role needs Meta's settings, because the simulator lives in one process.");
  await refuseBesideSimulator(settings);

  // Parts stop in the reverse of the order in which they started.
  const closers: (() => Promise<void>)[] = [];
  async function stop(): Promise<void> {
    for (let close = closers.pop(); close; close = closers.pop()) await close();
  }

  try {
    const books = await openBooks(settings, assistant);
    closers.push(books.close);
    const db = books.prisma;
    await noteStart(db);
    const { business } = await books.office();
    const simulation = real ? undefined : await startSimulation(settings, books, business);
    if (simulation) closers.push(simulation.close);
    const credentials = real ?? (simulation?.credentials as NonNullable<typeof real>);
    const graph = graphFor(credentials, settings);
    if (real) await connectMeta(db, business, graph, log);

    const wakeups = createWakeups({
      redisUrl: settings.REDIS_URL,
      postgres: books.connection,
      installationId: business.installationId,
      log,
    });
    closers.push(wakeups.close);
    if (role !== 'web')
      closers.push(
        startWorker(createServices(settings, { db, graph, assistant, log }), wakeups, books.connection).stop,
      );
    if (role === 'worker') return { books, stop };

    await wakeups.isUp();
    const webhook = webhookRoutes({ ...credentials, store: createInbox(db, wakeups.wake), log });
    const web = await listen([webhook, healthRoutes(db, wakeups)], { setting: 'PORT', port: settings.PORT }, log);
    closers.push(web.close);
    if (!simulation) return { books, port: web.port, stop };

    // A tunnel's requests come from loopback too, so the simulator has a port that is never published.
    const local = await listen(
      [simulation.routes],
      { setting: 'CONSOLE_PORT', port: settings.CONSOLE_PORT, host: '127.0.0.1' },
      log,
    );
    closers.push(local.close);
    return { books, port: web.port, simulatorLink: await simulation.open(web.port, local.port), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
