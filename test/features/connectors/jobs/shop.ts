// A shop's API, with lists to sync and slow jobs.
import type { Installation } from '../../../support/kontor.js';
import type { useOutside } from './outside.js';

export const SHOP_KEY = 'shop-test-key-0123';

const responses = { 200: { description: 'The answer.' } };
const read = (operationId: string) => ({ get: { operationId, responses } });
const schema = { type: 'object', properties: { callback_url: { type: 'string' } }, required: ['callback_url'] };
const SPEC = {
  openapi: '3.1.0',
  info: { title: 'Shop', version: '1' },
  paths: {
    '/customers': read('listCustomers'),
    '/orders': read('listOrders'),
    '/report': read('getReport'),
    '/exports': {
      post: {
        operationId: 'startExport',
        requestBody: { required: true, content: { 'application/json': { schema } } },
        responses,
      },
    },
  },
};

export async function connectShop({ kontor }: Installation, { url, routes }: ReturnType<typeof useOutside>, more = {}) {
  routes['/openapi.json'] = () => SPEC;
  const source = { kind: 'openapi', location: `${url}/openapi.json`, baseUrl: url };
  await kontor.books.operate('create_connector', {
    name: 'shop',
    ...source,
    auth: { type: 'bearer' },
    secret: SHOP_KEY,
    ...more,
  });
}

/** Someone who has just written, since WhatsApp lets no other message through to them. */
export async function reachable(kontor: Installation, ...options: Parameters<Installation['person']>) {
  const person = await kontor.person(...options);
  await person.ask('/help');
  return person;
}
