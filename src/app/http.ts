import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler, type Router } from 'express';
import type { Logger } from 'pino';
import { UserError } from '../core/errors.js';
import { answersSoon } from '../core/messaging/queue.js';

/** Longer than proxies keep a connection idle, so that it is they who close it. */
const KEEP_ALIVE_MS = 75_000;

export interface Listener {
  port: number;
  /** Lets requests in flight finish, for a moment. */
  close(): Promise<void>;
}

export async function listen(
  routes: Router[],
  at: { setting: string; port: number; host?: string },
  log: Logger,
): Promise<Listener> {
  const fail: ErrorRequestHandler = (err, _request, response, _next) => {
    const status = err?.status >= 400 && err.status < 500 ? err.status : 500;
    if (status === 500) log.error({ err }, 'A request failed.');
    response.sendStatus(status);
  };
  const app = express()
    .disable('x-powered-by')
    .disable('etag')
    .use(...routes, fail);
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, app);
  await once(server.listen({ port: at.port, host: at.host, backlog: 4096 }), 'listening').catch((error) => {
    if (error.code !== 'EADDRINUSE' && error.code !== 'EACCES') throw error;
    throw new UserError(`Port ${at.port} is in use or not allowed. Stop what has it, or set ${at.setting} to another.`);
  });
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      await answersSoon(new Promise((resolve) => server.close(resolve)));
      server.closeAllConnections();
    },
  };
}
