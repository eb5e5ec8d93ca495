// What every request and every answer has in common.
import { randomUUID } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import express, { type Request, type RequestHandler, type Response } from 'express';
import type { AppServices } from '../../app/services.js';
import { isTooDeep, TOO_DEEP } from '../../core/json.js';
import { describeProblem, Problem, problemFrom } from './problems.js';
import type { Answer } from './route.js';

export type Handler = (request: Request, response: Response, requestId: string) => Answer | Promise<Answer>;

/** Gives the request an id, sends the answer or the problem, and logs `route`: a URL may hold a key or someone's words. */
export function exchange({ books, log }: AppServices, route: string, handle: Handler): RequestHandler {
  return async (request, response) => {
    const started = performance.now();
    const given = request.get('x-request-id') ?? '';
    const requestId = /^[\w.:-]{1,100}$/.test(given) ? given : randomUUID();
    response.setHeader('X-Request-Id', requestId).setHeader('Cache-Control', 'no-store');
    let code: string | undefined;
    try {
      const { status = 200, headers = {}, json, file, stream, page } = await handle(request, response, requestId);
      response.status(status).set(headers);
      if (headers.ETag && isUnchanged(request, headers.ETag)) response.status(304).end();
      else if (file) {
        const { bytes } = await books.prisma.file.findUniqueOrThrow({ where: { id: file.fileId } });
        // Anyone may have written the file, so no browser is to run it.
        response.attachment(file.name).setHeader('Content-Type', file.mimeType);
        response.set({ 'X-Content-Type-Options': 'nosniff', 'Content-Security-Policy': 'sandbox' }).end(bytes);
      } else if (stream) {
        await pipeline(
          stream,
          response.setHeader('Content-Type', headers['Content-Type'] ?? 'text/csv; charset=utf-8'),
        );
      } else send(response, page?.type ?? 'application/json', page?.text ?? JSON.stringify(json));
    } catch (err) {
      const problem = describeProblem(problemFrom(err));
      code = problem.code;
      if (problem.status >= 500 && !request.socket.destroyed) log.error({ err, requestId }, 'An API request failed.');
      // An answer that has begun is cut off, so that nobody takes a part of it for the whole.
      if (response.headersSent) response.destroy();
      else {
        if (problem.retryable && !response.hasHeader('Retry-After')) response.setHeader('Retry-After', '5');
        const body = JSON.stringify({ ...problem, request_id: requestId });
        send(response.status(problem.status), 'application/problem+json', body);
      }
    }
    const { statusCode: status, locals } = response;
    const ms = Math.round(performance.now() - started);
    log.info({ requestId, method: request.method, route, status, code, key: locals.key, ms }, 'API request');
  };
}

function send(response: Response, type: string, text: string): void {
  response.setHeader('Content-Type', type).setHeader('Content-Length', Buffer.byteLength(text)).end(text);
}

function isUnchanged(request: Request, tag: string): boolean {
  return request.method === 'GET' && Boolean(request.get('if-none-match')?.includes(tag));
}

export const parseForm = express.urlencoded({ extended: false, limit: '10kb' });

/** Runs one of Express's body parsers, and gives what it read. */
export async function readBody(parser: RequestHandler, request: Request, response: Response): Promise<unknown> {
  const body = await new Promise((resolve, reject) => {
    void parser(request, response, (error) => (error ? reject(error) : resolve(request.body)));
  });
  if (isTooDeep(body)) throw new Problem('malformed', TOO_DEEP);
  return body;
}
