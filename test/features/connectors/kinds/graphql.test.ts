import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { buildSchema, graphql } from 'graphql';
import { expect, it } from 'vitest';
import { connect, folderWith, serve } from './support.js';

const SCHEMA = `
  type Order { id: ID!, total: Float, risk: String, lines: [Line!], parent: Order }
  type Line { sku: String, order: Order }
  type PageInfo { endCursor: String, hasNextPage: Boolean! }
  type Orders { nodes: [Order], pageInfo: PageInfo! }
  enum State { OPEN, PAID }
  input Filter { state: State, or: [Filter!] }
  type Saved { order: Order }
  type Query { "One order." order(id: ID!): Order, orders(first: Int, after: String, filter: Filter): Orders, count: Int }
  type Mutation { closeOrder(id: ID!): Saved }`;

async function shop({ introspection = true } = {}) {
  const asked: object[] = [];
  const unscored = () => Promise.reject(new Error('Scoring is down.'));
  const order = (id: string) => ({ id, total: 5, risk: id === 'odd' ? unscored : 'low', lines: [{ sku: 'mug' }] });
  const rootValue = {
    count: 0,
    order: ({ id }) => (id === 'none' ? Promise.reject(new Error('No such order.')) : order(id)),
    orders: (args: object) =>
      asked.push(args) && { nodes: [order('1')], pageInfo: { endCursor: 'c1', hasNextPage: true } },
    closeOrder: ({ id }) => ({ order: order(id) }),
  };
  const location = await serve(async (request, response) => {
    const { query, variables } = (await json(request)) as { query: string; variables: Record<string, unknown> };
    if (!introspection && query.includes('__schema'))
      return response.end('{"errors":[{"message":"Introspection is off."}]}');
    response.end(
      JSON.stringify(
        await graphql({ schema: buildSchema(SCHEMA), source: query, variableValues: variables, rootValue }),
      ),
    );
  });
  return { location, asked };
}

it('makes a read of each query and a write of each mutation, by introspection', async () => {
  const api = await connect('graphql', await shop());
  expect(api.operations.map(({ name, risk }) => `${name} ${risk}`)).toEqual([
    'order read',
    'orders read',
    'count read',
    'close_order write',
  ]);
  const order = { id: '7', total: 5, risk: 'low' };
  expect(await api.call('order', { id: '7' })).toEqual({ status: 'answered', data: order });
  expect(await api.call('count')).toEqual({ status: 'answered', data: 0 });
  expect(await api.call('close_order', { id: '7' })).toEqual({ status: 'answered', data: { order } });
  expect(await api.call('order', { id: '7', selection: '{ lines { sku } }' })).toMatchObject({
    data: { lines: [{ sku: 'mug' }] },
  });
});

it.each([
  ['FORBIDDEN', { hasRun: false }],
  [undefined, { hasRun: true }],
  ['INTERNAL_SERVER_ERROR', { httpStatus: 500 }],
])('knows whether a mutation that ends in %s may have run', async (code, ending) => {
  const api = await connect('graphql', await shop());
  const send = async () =>
    Response.json({ data: null, errors: [{ message: 'No', path: ['closeOrder'], extensions: { code } }] });
  expect(await api.call('close_order', { id: '7' }, { send })).toEqual({
    status: 'failed',
    detail: 'closeOrder: No',
    ...ending,
  });
});

it('takes a schema file where introspection is off, and advises it', async () => {
  const { location } = await shop({ introspection: false });
  await expect(connect('graphql', { location })).rejects.toThrow(/Introspection is off.*give a schema file/);
  const api = await connect('graphql', {
    location,
    schemaFile: join(folderWith({ 's.graphql': SCHEMA }), 's.graphql'),
  });
  expect(api.sent).toEqual([]);
  expect(await api.call('count')).toMatchObject({ status: 'answered' });
});

it('gives a connection a page size, and its cursor whatever is selected', async () => {
  const { location, asked } = await shop();
  const api = await connect('graphql', { location });
  const answer = await api.call('orders', { selection: 'nodes { id }', filter: { or: [{ state: 'PAID', or: null }] } });
  expect(asked).toEqual([{ first: 25, filter: { or: [{ state: 'PAID' }] } }]);
  expect(answer).toMatchObject({ data: { nodes: [{ id: '1' }], pageInfo: { endCursor: 'c1' } } });
  expect(api.named('orders').paging).toMatchObject({
    argument: 'after',
    items: ['nodes'],
    next: ['pageInfo', 'endCursor'],
  });
});

it('reports data with errors as partial, and errors alone as a failure', async () => {
  const api = await connect('graphql', await shop());
  expect(await api.call('order', { id: 'odd' })).toEqual({
    status: 'answered',
    data: { id: 'odd', total: 5, risk: null },
    errors: ['order.risk: Scoring is down.'],
  });
  expect(await api.call('order', { id: 'none' })).toEqual({ status: 'failed', detail: 'order: No such order.' });
  expect(await api.call('order', { id: '1', selection: 'totl' })).toMatchObject({
    status: 'failed',
    detail: expect.stringContaining('Did you mean "total"'),
  });
});

it.each([
  [
    'order',
    { selection: 'parent { parent { parent { parent { ... on Order { parent { id } } } } } }' },
    /nested too deeply/,
  ],
  ['order', { selection: 'lines { order { lines { order { lines { sku } } } } }' }, /too deeply/],
  ['orders', { selection: 'nodes { lines { order { lines { sku } } } }' }, /could return 15675 values/],
  ['orders', { first: 5000 }, /Ask for fewer/],
  ['order', { selection: 'id } } mutation { closeOrder(id: 1) { order { id' }, /must be fields/],
  ['order', { selection: 'id } mutation { closeOrder(id: 1)' }, /braces do not match/],
  ['order', { selection: '...All' }, /named fragments/],
  ['order', { selection: 'lines(first: $id) { sku }' }, /variables/],
])('sends nothing for %s with %j', async (name, input, why) => {
  const api = await connect('graphql', await shop());
  await expect(api.call(name, name === 'order' ? { id: '1', ...input } : input)).rejects.toThrow(why);
  expect(api.sent).toHaveLength(1);
});
