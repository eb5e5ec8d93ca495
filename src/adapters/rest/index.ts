// REST under /v1, and the pages that describe it.
import express, { type ErrorRequestHandler, type Router } from 'express';
import type { AppServices } from '../../app/services.js';
import { sql } from '../../core/db/sql.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { gateOf } from '../api/auth.js';
import { IDEMPOTENCY_HOURS } from '../api/once.js';
import { originOf } from '../api/origin.js';
import { DISCOVERY } from './discovery.js';
import { exchange, type Handler, parseForm, readBody } from './exchange.js';
import { runJobs } from './jobs.js';
import { exchangeKey, TOKEN_PATH } from './oauth.js';
import { describeKind, ERRORS_PATH, PROBLEMS, Problem, type ProblemCode } from './problems.js';
import type { Route } from './route.js';
import { routesOf } from './routes/index.js';
import { admit, serve } from './serve.js';

const HOUR_MS = 3_600_000;

export function restRoutes(services: AppServices): Router {
  const router = express.Router();
  const methodsAt = new Map<string, string[]>();
  const patternOf = (path: string): string => path.replace(/\{(\w+)\}/g, ':$1');
  function add(method: Route['method'], path: string, handle: Handler): void {
    router[method](patternOf(path), exchange(services, path, handle));
    methodsAt.set(path, [...(methodsAt.get(path) ?? []), method.toUpperCase()]);
  }

  for (const route of routesOf(services)) add(route.method, route.path, serve(services, route));
  add('post', TOKEN_PATH, exchangeKey(services));
  add('get', ERRORS_PATH, () => ({ json: { data: (Object.keys(PROBLEMS) as ProblemCode[]).map(describeKind) } }));
  add('get', '/openapi.json', async (request, response) => {
    const caller = request.get('authorization') ? await admit(services, request, response) : undefined;
    const { describeApi } = await import('./openapi.js');
    return { json: describeApi(routesOf(services), originOf(services.settings, request), caller) };
  });
  add('get', '/docs', reference(services));
  add('post', '/docs', reference(services));
  for (const [path, describe] of Object.entries(DISCOVERY))
    add('get', path, (request) => describe(originOf(services.settings, request)));

  for (const [path, methods] of methodsAt) {
    const refuse = exchange(services, path, (_request, response) => {
      response.setHeader('Allow', methods.join(', '));
      throw new Problem('method_not_allowed', `This path takes ${methods.join(' or ')}.`);
    });
    router.all(patternOf(path), refuse);
  }
  const fail = (error: unknown): express.RequestHandler => exchange(services, '/v1', () => Promise.reject(error));
  // Express itself fails on a path that cannot be decoded.
  const onError: ErrorRequestHandler = (error, request, response, next) => fail(error)(request, response, next);
  return router.use('/v1', fail(new Problem('no_route', 'Kontor has nothing at this path.')), onError);
}

/** The page's own form posts a key, to add that key's tables. */
function reference(services: AppServices): Handler {
  return async (request, response) => {
    const { key } = ((await readBody(parseForm, request, response)) ?? {}) as { key?: unknown };
    const secret = typeof key === 'string' ? key.trim() : '';
    const admission = secret ? await gateOf(services).admit(request, secret) : undefined;
    const [{ describeApi }, { renderReference }] = await Promise.all([
      import('./openapi.js'),
      import('./reference.js'),
    ]);
    const api = describeApi(routesOf(services), originOf(services.settings, request), admission?.caller);
    const trouble = admission && !admission.caller ? admission.message : undefined;
    return {
      headers: { 'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'" },
      page: { type: 'text/html; charset=utf-8', text: renderReference(api, trouble) },
    };
  };
}

export function restJobs(services: AppServices): PeriodicJob[] {
  const { books, settings } = services;
  const before = (hours: number): { lt: Date } => ({ lt: new Date(Date.now() - hours * HOUR_MS) });
  async function forget(): Promise<void> {
    const { apiReply, apiSecret, apiJob } = books.prisma;
    await apiReply.deleteMany({ where: { createdAt: before(IDEMPOTENCY_HOURS) } });
    await apiSecret.deleteMany({ where: { expiresAt: before(0) } });
    await apiJob.deleteMany({ where: { state: { not: 'running' }, createdAt: before(settings.RETENTION_DAYS * 24) } });
  }
  return [
    {
      name: "The API's jobs",
      everyMs: settings.SWEEP_MS,
      run: (stopping) => runJobs(services, stopping),
      waits: [{ table: 'api_jobs', where: sql`state = 'running'`, maxMs: settings.LEASE_MS }],
    },
    { name: "Pruning the API's records", everyMs: HOUR_MS, run: forget },
  ];
}
