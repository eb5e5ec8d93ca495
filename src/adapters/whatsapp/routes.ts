// Meta's webhook: check the signature, store, answer. Everything slow happens later, in a worker.
import { hash, timingSafeEqual } from 'node:crypto';
import express, { type Request, type Router } from 'express';
import type { Logger } from 'pino';
import type { StoredItem } from '../../core/messaging/inbox/store.js';
import { hasValidSignature } from './signature.js';
import { readWebhook } from './webhook.js';

const MAX_BODY_BYTES = 3 * 1024 * 1024;
const PATHS = ['/', '/webhook'];

export interface WebhookOptions {
  verifyToken: string;
  appSecret: string;
  phoneNumberId: string;
  store(items: StoredItem[]): Promise<void>;
  log: Logger;
}

export function webhookRoutes({ verifyToken, appSecret, phoneNumberId, store, log }: WebhookOptions): Router {
  const routes = express.Router();

  routes.post(PATHS, async (request, response) => {
    const answer = (status: number): void => void response.writeHead(status, { 'Content-Length': 0 }).end();
    const body = await readBody(request);
    if (!body) return answer(413);
    if (!hasValidSignature(body, request.get('x-hub-signature-256'), appSecret)) {
      log.warn('A webhook had no valid signature. If it came from Meta, check WHATSAPP_APP_SECRET.');
      return answer(401);
    }
    const items: StoredItem[] = [];
    for (const item of readWebhook(body, phoneNumberId)) {
      if (item.kind === 'ignored') log[item.level](`Ignored: ${item.reason}`);
      else items.push(item);
    }
    try {
      if (items.length > 0) await store(items);
      answer(200);
    } catch (err) {
      log.error({ err }, 'A webhook could not be stored. Meta will send it again.');
      answer(503);
    }
  });

  routes.get(PATHS, (request, response) => {
    const { 'hub.mode': mode, 'hub.verify_token': token, 'hub.challenge': challenge } = request.query;
    const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
    const isMeta =
      mode === 'subscribe' && typeof token === 'string' && timingSafeEqual(digest(token), digest(verifyToken));
    if (isMeta && typeof challenge === 'string')
      response.type('text').set('X-Content-Type-Options', 'nosniff').send(challenge);
    else response.sendStatus(403);
  });

  return routes;
}

/** The bytes as they came. Undefined as soon as they are too many, where Express's parser would first read them all. */
function readBody(request: Request): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) return resolve(undefined);
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_BODY_BYTES) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => resolve(undefined));
  });
}
