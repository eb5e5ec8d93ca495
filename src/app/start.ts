// The one place that wires the parts into a running Kontor.

import type { Logger } from 'pino';
import { webhookRoutes } from '../adapters/whatsapp/routes.js';
import type { Assistant } from '../core/agent/assistant.js';
import { noteStart } from '../core/business.js';
import { UserError } from '../core/errors.js';
import { createInbox } from '../core/messaging/inbox/store.js';
import { createWakeups } from '../core/messaging/queue.js';
import { startWorker } from '../core/messaging/worker.js';
import { type Books, openBooks } from './books.js';
import { createWorkerServices, graphFor, metaCredentials } from './connect.js';
import { listen } from './http.js';
import { FEATURES, templatesOf } from './kontor.js';
import { connectMeta, refuseBesideSimulator, startSimulation } from './meta.js';
import { healthRoutes, watchInbox } from './readiness.js';
import { localRoutes, periodicJobs, publishedRoutes } from './routes-and-jobs.js';
import type { AppServices } from './services.js';
import type { Settings } from './settings.js';

export interface StartOptions {
  settings: Settings;
  assistant: Assistant;
  log: Logger;
  /** Both roles when unset. */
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
    const { business } = await books.appContext();
    const simulation = real ? undefined : await startSimulation(settings, books, business, templatesOf(assistant));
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
    const services: AppServices = { settings, assistant, features: FEATURES, books, graph, wakeups, log };
    if (role !== 'web') {
      const workerServices = createWorkerServices(services);
      closers.push(startWorker(workerServices, wakeups, books.connection, periodicJobs(services)).stop);
    }
    if (role === 'worker') return { books, stop };

    await wakeups.isUp();
    const inbox = watchInbox(createInbox(db, wakeups.wake));
    const webhook = webhookRoutes({ ...credentials, store: inbox.store, log });
    const published = [webhook, healthRoutes(db, wakeups, inbox), ...publishedRoutes(services)];
    const web = await listen(published, { setting: 'PORT', port: settings.PORT }, log);
    closers.push(web.close);

    // A tunnel's requests come from loopback too, so what is for the admin alone has a port that is never published.
    const local = await listen(
      [...(simulation ? [simulation.routes] : []), ...localRoutes(services)],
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
