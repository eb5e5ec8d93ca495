// Work outside any turn: routes on PORT for sign-ins, callbacks and events, and timers for polls, watches and syncs.
import express, { type Request, type Router } from 'express';
import type { AppServices } from '../../app/services.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { RENEWAL_WAIT } from './gateway/oauth.js';
import { PACE_WAIT } from './gateway/pace.js';
import { signInRoutes } from './gateway/sign-in.js';
import { JOB_WAITS, pollDueJobs, takeCallback } from './jobs/deliver.js';
import { CALLBACK_PATH } from './jobs/follow.js';
import { jsonOrText } from './kinds/json.js';
import { runDueSyncs, SYNC_WAIT } from './syncs/run.js';
import { CHECK_WAIT, runDueChecks, takeEvent } from './watches/run.js';
import { EVENT_PATH } from './watches/trigger.js';

const SWEEPS_PER_LOOK = 5;
const STATUS = { taken: 202, unsigned: 401, ownerless: 410 };

/** A signature is over the bytes as they were sent. */
const rawBody = express.raw({ type: () => true, limit: '1mb' });

export function connectorRoutes({ books }: AppServices): Router {
  return express
    .Router()
    .use(signInRoutes(books))
    .post(`${CALLBACK_PATH}/:token`, rawBody, async (request, response) => {
      response.sendStatus((await takeCallback(books, request.params.token, payloadOf(request))) ? 202 : 404);
    })
    .post(`${EVENT_PATH}/:name`, rawBody, async (request, response) => {
      const delivery = { headers: request.headers, body: request.body ?? Buffer.alloc(0) };
      response.sendStatus(STATUS[await takeEvent(books, request.params.name, delivery, payloadOf(request))]);
    });
}

export function connectorJobs({ books, settings }: AppServices): PeriodicJob[] {
  const everyMs = settings.SWEEP_MS * SWEEPS_PER_LOOK;
  const waits = [...JOB_WAITS, PACE_WAIT, RENEWAL_WAIT];
  return [
    { name: 'Asking after slow jobs', everyMs, run: (stopping) => pollDueJobs(books, stopping), waits },
    { name: 'A check', everyMs, run: (stopping) => runDueChecks(books, stopping), waits: [CHECK_WAIT] },
    { name: 'A sync', everyMs, run: (stopping) => runDueSyncs(books, stopping), waits: [SYNC_WAIT] },
  ];
}

function payloadOf({ body }: Pick<Request, 'body'>): unknown {
  return jsonOrText(String(body ?? ''));
}
