// What a Kontor serves beside WhatsApp, and what its workers do by the clock.
import type { Router } from 'express';
import { agentRoutes } from '../api/agents.js';
import { restJobs, restRoutes } from '../api/rest/index.js';
import { webhookJobs } from '../api/webhooks/index.js';
import { scheduler } from '../assistant/schedule.js';
import { connectorJobs, connectorRoutes } from '../connectors/fronts/index.js';
import { consoleRoutes } from '../console/index.js';
import type { PeriodicJob } from '../jobs/periodic.js';
import { metricsRoutes, operationJobs } from '../operations/index.js';
import { queueSystemMessage } from '../pipeline/system-message.js';
import { reminderJob } from '../schedule/due.js';
import { warningJobs } from '../setup/warnings.js';
import type { Parts } from './parts.js';

const SWEEPS_PER_CHORE = 5;

/** On PORT. Each proves its caller by a key or a signature. */
export function publishedRoutes(parts: Parts): Router[] {
  return [connectorRoutes, agentRoutes, restRoutes].map((routes) => routes(parts));
}

/** On CONSOLE_PORT. */
export function localRoutes(parts: Parts): Router[] {
  return [metricsRoutes, consoleRoutes].map((routes) => routes(parts));
}

export function periodicJobs(parts: Parts): PeriodicJob[] {
  const lists = [assistantJobs, connectorJobs, restJobs, webhookJobs, operationJobs, warningJobs];
  return lists.flatMap((jobs) => jobs(parts));
}

function assistantJobs({ assistant: { agents, chores }, books: { prisma }, settings }: Parts): PeriodicJob[] {
  const everyMs = settings.SWEEP_MS * SWEEPS_PER_CHORE;
  const jobs = (chores ?? []).map((chore) => ({
    name: 'A chore',
    everyMs,
    run: () => prisma.$transaction((tx) => chore(tx, (...message) => queueSystemMessage(tx, ...message))),
  }));
  const hasReminders = agents.some(({ name }) => name === scheduler.name) && chores?.length !== 0;
  return hasReminders ? [reminderJob(prisma, everyMs), ...jobs] : jobs;
}
