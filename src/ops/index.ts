// What a running Kontor does for whoever operates it. Each part is loaded when it is first needed.
import { setTimeout as sleep } from 'node:timers/promises';
import express, { type Request, type Router } from 'express';
import type { AppServices } from '../app/services.js';
import { UserError } from '../core/errors.js';
import type { PeriodicJob } from '../core/jobs/periodic.js';
import { storageConcerns } from './warnings/storage.js';
import { warnOfFailedBackup } from './warnings/warn.js';

/** A delay after start, so that the messages that piled up while Kontor was down come first. */
const SETTLE_MS = 60_000;
const BACKUP_EVERY_MS = 3_600_000;
const DISK_EVERY_MS = 600_000;
const TRACES_EVERY_MS = 5000;
/** An IP address, a container's name, or a name that nobody can register. DNS rebinding can use none of these. */
const PRIVATE_HOST = /^(\[[\da-f:.]+\]|[\d.]+|[\w-]+|.+\.(local|localhost|internal|svc))(:\d+)?$/i;

export function metricsRoutes(services: AppServices): Router {
  return express.Router().get('/metrics', async (request, response) => {
    response.set('Cache-Control', 'no-store');
    if (!isDirect(request)) {
      response
        .status(403)
        .type('text')
        .send('Metrics are served at an address or a private name, and through no proxy.');
      return;
    }
    const registry = await (await import('./metrics/metrics.js')).readMetrics(services);
    response.set('Content-Type', registry.contentType).end(await registry.metrics());
  });
}

/** The proxy that CONSOLE_URL names publishes this port, and is not meant to publish the metrics. */
function isDirect({ headers }: Request): boolean {
  const isForwarded = Object.keys(headers).some((name) => /^(forwarded|x-forwarded-.*|x-real-ip)$/.test(name));
  return !isForwarded && PRIVATE_HOST.test(headers.host ?? '');
}

export function operationJobs(services: AppServices): PeriodicJob[] {
  const { settings, books, log } = services;
  const jobs: PeriodicJob[] = [];
  if (books.embedded && settings.DAILY_BACKUPS > 0) {
    jobs.push({
      name: 'The daily backup',
      everyMs: BACKUP_EVERY_MS,
      async run(stopping) {
        await sleep(SETTLE_MS, undefined, { signal: stopping }).catch(() => {});
        if (stopping.aborted) return;
        await backUpOrWarn(services, stopping);
      },
    });
  }
  if (books.embedded) {
    jobs.push({
      name: 'Checking the disk',
      everyMs: DISK_EVERY_MS,
      async run() {
        for (const { problem, fix } of await storageConcerns(settings)) log.warn(`${problem} ${fix}`);
      },
    });
  }
  const endpoint = settings.OTEL_EXPORTER_OTLP_ENDPOINT;
  if (endpoint) {
    jobs.push({
      name: 'Sending traces',
      everyMs: TRACES_EVERY_MS,
      run: async (stopping) => (await import('./metrics/traces.js')).sendTraces(books.prisma, endpoint, stopping),
    });
  }
  return jobs;
}

export async function backUpOrWarn(
  { settings, books, log }: Pick<AppServices, 'settings' | 'books' | 'log'>,
  stopping: AbortSignal,
): Promise<void> {
  const { backUpDaily } = await import('./backup/daily.js');
  try {
    const path = await backUpDaily(settings, books.prisma, stopping);
    if (path) log.info({ path }, 'The daily backup was made.');
  } catch (err) {
    if (stopping.aborted) return;
    // The log drops the message of most errors. A backup's own name only paths and sizes.
    const reason = err instanceof UserError ? ` ${err.message}` : '';
    log.error({ err }, `The daily backup failed, and will be tried again.${reason}`);
    await warnOfFailedBackup(books.prisma);
  }
}
