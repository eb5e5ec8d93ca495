// The one place that wires the parts into a running Kontor.
import type { Logger } from 'pino';
import type { Assistant } from '../agent/assistant.js';
import { UserError } from '../errors.js';
import { noteStart } from '../people/business.js';
import { createInbox } from '../pipeline/inbox.js';
import { createWakeups } from '../pipeline/queue.js';
import { webhookRoutes } from '../pipeline/webhook.js';
import { startWorker } from '../pipeline/worker.js';
import { type Books, openBooks } from './books.js';
import { localRoutes, periodicJobs, publishedRoutes } from './fronts.js';
import { healthRoutes, listen } from './http.js';
import { connectMeta, refuseBesideSimulator, startSimulation } from './meta.js';
import type { Parts } from './parts.js';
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
  consolePort?: number;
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
    const parts: Parts = { settings, assistant, books, graph, wakeups, log };
    if (role !== 'web') {
      const services = createServices(parts);
      closers.push(startWorker(services, wakeups, books.connection, periodicJobs(parts)).stop);
    }
    if (role === 'worker') return { books, stop };

    await wakeups.isUp();
    const webhook = webhookRoutes({ ...credentials, store: createInbox(db, wakeups.wake), log });
    const published = [webhook, healthRoutes(db, wakeups), ...publishedRoutes(parts)];
    const web = await listen(published, { setting: 'PORT', port: settings.PORT }, log);
    closers.push(web.close);

    // A tunnel's requests come from loopback too, so what is for the admin alone has a port that is never published.
    const local = await listen(
      [...(simulation ? [simulation.routes] : []), ...localRoutes(parts)],
      { setting: 'CONSOLE_PORT', port: settings.CONSOLE_PORT, host: settings.CONSOLE_HOST },
      log,
    ).catch((error) => {
      // Of several web processes on one machine, one serves the console.
      if (simulation || !(error instanceof UserError)) throw error;
      log.warn(`This process serves no console. ${error.message}`);
    });
    if (!local) return { books, port: web.port, stop };
    closers.push(local.close);
    const simulatorLink = await simulation?.open(web.port, local.port);
    return { books, port: web.port, consolePort: local.port, simulatorLink, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
