import { z } from 'zod';
import { asList, bodyOf, defineRoute, idInPath, listOutput } from '../../adapters/rest/route.js';
import { createWebhook, listWebhooks, removeWebhook, webhookOutput } from './actions.js';

export const WEBHOOK_ROUTES = [
  defineRoute({
    id: 'list_webhooks',
    method: 'get',
    path: '/v1/webhooks',
    tag: 'Webhooks',
    summary: "List this key's webhooks, with what waits for each and why",
    action: listWebhooks,
    output: listOutput(webhookOutput),
    present: asList,
  }),
  defineRoute({
    id: 'create_webhook',
    method: 'post',
    path: '/v1/webhooks',
    tag: 'Webhooks',
    summary: 'Have every later change to a record posted to a URL',
    description: 'Events are signed as Standard Webhooks specifies, with the secret in this answer.',
    body: bodyOf(createWebhook),
    action: createWebhook,
    status: 201,
    output: webhookOutput.extend({ secret: z.string() }),
  }),
  defineRoute({
    id: 'remove_webhook',
    method: 'delete',
    path: '/v1/webhooks/{id}',
    tag: 'Webhooks',
    summary: 'Remove a webhook, with the events that wait for it',
    params: idInPath,
    action: removeWebhook,
    output: z.object({ id: z.int() }),
  }),
];
