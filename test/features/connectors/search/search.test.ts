import { expect, it } from 'vitest';
import { searchOperations } from '../../../../src/features/connectors/search/index.js';

const operation = (name: string, keywords = '') => ({
  name,
  description: '',
  keywords,
  risk: name.startsWith('list') ? ('read' as const) : ('write' as const),
});
const operations = [
  ...['ticket', 'parcel', 'client', 'category'].flatMap((thing) =>
    ['list_%_history', 'list_%', 'create_%', 'update_%', 'delete_%'].map((name) => operation(name.replace('%', thing))),
  ),
  operation('update_profile', 'phoneNumber'),
];
const found = (request: string) => searchOperations(operations, request).map(({ name }) => name);

it.each([
  ['which tickets are open?', 'list_ticket'],
  ['remove that ticket', 'delete_ticket'],
  ['add a customer', 'create_client'],
  ['show the categories', 'list_category'],
  ['change my phone', 'update_profile'],
  ['parcel 17 arrived', 'create_parcel'],
  ['where is the parcell?', 'list_parcel'],
])('puts first for "%s" %s', (request, name) => {
  expect(found(request)[0]).toBe(name);
});

it('takes cancelling for a removal or a change, since systems differ', () => {
  expect(found('cancel that ticket').slice(0, 2).sort()).toEqual(['delete_ticket', 'update_ticket']);
});

it('offers ten at most, nothing that is unrelated, and all of a small connector', () => {
  expect(found('tickets, parcels, clients')).toHaveLength(10);
  expect(found('the weather')).toEqual([]);
  expect(searchOperations(operations.slice(0, 3), 'das Wetter')).toHaveLength(3);
});
