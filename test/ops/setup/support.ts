import { once } from 'node:events';
import { createServer } from 'node:net';
import { newAccount } from '../../../src/dev/simulator/account.js';
import { approvedTemplates } from '../../features/customer-chat/support.js';
import { type Installation, TEMPLATE } from '../../support/installation.js';
import { call } from '../../support/model.js';

/** A model that does as the doctor asks. */
export function obey(request) {
  if (!request.tools.includes('record_amount') || request.messages.at(-1).role === 'tool') return { text: 'ok' };
  return call('record_amount', { amount: Number(/I paid (\d+)/.exec(JSON.stringify(request))[1]) });
}

/** Puts the stand-in's account in order, with its webhooks going to this installation. */
export function setUpMeta({ meta, url }: Installation) {
  const subscription = { url: `${url}/webhook`, fields: ['messages'] };
  Object.assign(meta.account, newAccount([TEMPLATE, ...approvedTemplates()]), {
    subscription,
    tokenExpiresAt: undefined,
    freeReplies: undefined,
  });
}

export function inDays(days: number) {
  return new Date(Date.now() + days * 86_400_000);
}

/** A port that was ours a moment ago, and that nothing listens on. */
export async function closedPort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
