// From an HTTP request to a call of its route.

import express, { type Request, type Response } from 'express';
import { z } from 'zod';
import type { AppServices } from '../../app/services.js';
import { MAX_FILE_BYTES } from '../../core/export/files.js';
import { isStorable } from '../../core/json.js';
import { parseExactly, parseInput } from '../../core/refusal.js';
import { type Caller, gateOf } from '../api/auth.js';
import { type Handler, readBody } from './exchange.js';
import { answerDryRun, present, read, write } from './perform.js';
import { Problem } from './problems.js';
import type { Call, Route } from './route.js';

const NO_PARAMETERS = z.strictObject({});
const dryRunQuery = z.object({ dry_run: z.enum(['true', 'false']).optional() });

const parseFile = express.raw({ type: () => true, limit: MAX_FILE_BYTES });
// `curl -d` calls everything a form, so JSON is read whatever it is called.
const parseJson = express.json({
  type: () => true,
  limit: '1mb',
  reviver(key, value) {
    if (!isStorable(key) || !isStorable(value)) throw new SyntaxError();
    return value;
  },
});

export function isWrite({ action }: Route): boolean {
  return action !== undefined && action.risk !== 'read';
}

export async function admit(
  services: AppServices,
  request: Request,
  response: Response,
  secret?: string,
): Promise<Caller> {
  const admission = await gateOf(services).admit(request, secret);
  response.set(admission.headers);
  if (!admission.caller) throw new Problem(admission.code, admission.message);
  response.locals.key = admission.caller.actor.userId;
  return admission.caller;
}

export function serve(services: AppServices, route: Route): Handler {
  const { books } = services;
  return async (request, response, requestId) => {
    const { access_token: inUrl, ...query } = request.query;
    const secret = route.takesKeyInUrl && typeof inUrl === 'string' ? inUrl : undefined;
    const caller = await admit(services, request, response, secret);
    if (inUrl !== undefined && !(secret && caller.actor.limits?.readOnly))
      throw new Problem(
        'forbidden',
        'Only a read-only key may go in a URL, and only to a saved query.',
        'access_token',
      );
    if (request.originalUrl.includes('%00')) throw new Problem('malformed', 'The URL holds a NUL character.');
    // A condition that went unread would let through the very write that it was to stop.
    if (isWrite(route) && !route.takesIfMatch && (request.get('if-match') ?? '*') !== '*')
      throw new Problem('invalid', "If-Match works only on a record's PATCH and DELETE.", 'If-Match');

    const isDryRun = isWrite(route) && parseInput(dryRunQuery, query).dry_run === 'true';
    if (isWrite(route)) delete query.dry_run;
    const body = await bodyOf(route, request, response);
    const at = Date.now();
    const call: Call = {
      ...caller,
      params: route.params && parseInput(route.params, request.params),
      query: parseInput(route.query ?? NO_PARAMETERS, query),
      body: route.body ? parseExactly(route.body, body ?? {}) : body,
      url: request.originalUrl,
      header: (name) => request.get(name),
      db: books.prisma,
      read: (actionCall) => read(books, caller, { ...actionCall, at }),
    };
    if (route.answer) return route.answer(call);

    const given = route.request?.(call) ?? { input: Object.assign({}, call.body, call.query, call.params) };
    const asked = { action: route.action?.name ?? '', input: {}, at, messageId: `api:${requestId}`, ...given };
    try {
      if (isDryRun) return await answerDryRun(books, route, call, asked);
      if (isWrite(route) || route.isLong) return await write(books, route, call, asked);
      return await present(route, await read(books, caller, asked), call);
    } catch (error) {
      const { fieldNames = {} } = route;
      if (error instanceof Problem && error.field && Object.hasOwn(fieldNames, error.field))
        error.field = fieldNames[error.field];
      throw error;
    }
  };
}

async function bodyOf(route: Route, request: Request, response: Response): Promise<unknown> {
  if (route.method === 'get') return undefined;
  if (route.takesFile) {
    if (!request.is('multipart')) return readBody(parseFile, request, response);
    throw new Problem('unsupported_media_type', "Send the file's bytes as the body, not in a form.");
  }
  const body = await readBody(parseJson, request, response);
  // A body that went unread could be taken for a condition, or for a dry run.
  return route.body ? body : void parseInput(NO_PARAMETERS, body ?? {});
}
