// The routes that Kontor serves beside the webhook, and its workers' periodic jobs.
import type { Router } from 'express';
import { agentRoutes } from '../adapters/api/agents.js';
import { consoleRoutes } from '../adapters/console/index.js';
import { restJobs, restRoutes } from '../adapters/rest/index.js';
import type { PeriodicJob } from '../core/jobs/periodic.js';
import { queueSystemMessage } from '../core/messaging/system-message.js';
import { metricsRoutes, operationJobs } from '../ops/index.js';
import { warningJobs } from '../ops/warnings/warn.js';
import type { AppServices } from './services.js';

const SWEEPS_PER_CHORE = 5;

/** On PORT. Each authenticates its caller by an API key or a signature. */
export function publishedRoutes(services: AppServices): Router[] {
  const ofFeatures = services.features.flatMap(({ publicRoutes }) => publicRoutes ?? []);
  return [...ofFeatures, agentRoutes, restRoutes].map((routes) => routes(services));
}

/** On CONSOLE_PORT. */
export function localRoutes(services: AppServices): Router[] {
  return [metricsRoutes, consoleRoutes].map((routes) => routes(services));
}

export function periodicJobs(services: AppServices): PeriodicJob[] {
  const ofFeatures = services.features.flatMap(({ jobs }) => jobs ?? []);
  return [assistantJobs, ...ofFeatures, restJobs, operationJobs, warningJobs].flatMap((jobs) => jobs(services));
}

function assistantJobs({ assistant: { chores = [] }, books: { prisma }, settings }: AppServices): PeriodicJob[] {
  const everyMs = settings.SWEEP_MS * SWEEPS_PER_CHORE;
  return chores.map((chore) => ({
    name: 'A chore',
    everyMs,
    run: () => prisma.$transaction((tx) => chore(tx, (...message) => queueSystemMessage(tx, ...message))),
  }));
}
