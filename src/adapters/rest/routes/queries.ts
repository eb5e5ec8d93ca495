// Questions that Postgres works out, asked once or saved under a name, and answered as JSON or CSV.
import { z } from 'zod';
import type { Done, Request } from '../../../core/actions/action.js';
import { type Page, readRecords } from '../../../core/export/actions.js';
import {
  deleteSavedQuery,
  listSavedQueries,
  queryName,
  readSavedQuery,
  savedQueryOutput,
  saveQuery,
} from '../../../core/query/actions/saved-queries.js';
import { type Query, queryInput } from '../../../core/query/schema.js';
import { MAX_LISTED } from '../../../core/tables/actions/by-id.js';
import { conditionsOf, cursorParameter, filterParameter, pageAnswer, pageOutput, periodParameter } from '../lists.js';
import { anyRecord } from '../outputs.js';
import { type Answer, asList, type Call, defineRoute, listOutput, type Route, wholeNumber } from '../route.js';

const paging = z.strictObject({
  format: z.enum(['json', 'csv']).optional().describe('CSV holds all rows. JSON, the default, holds 1,000 to a page'),
  cursor: cursorParameter,
});
type Paging = z.infer<typeof paging>;
type Read = Pick<Request, 'action'> & { input: object };

const nameInPath = z.object({ name: queryName.meta({ examples: ['spending'] }) });
const rowsOutput = pageOutput(anyRecord).extend({ basis: z.string().describe('What was counted, in words') });
const EXAMPLE = { table: 'expense', select: ['sum(gross_amount)'], period: 'this_year', group_by: ['category'] };

/** The parts of a route that reads rows a page at a time. */
function paged<Each extends Call<unknown, Paging>>(readOf: (call: Each) => Read) {
  const pageOf = (call: Each, after: string | undefined): Read => {
    const { action, input } = readOf(call);
    return { action, input: { ...input, after, limit: MAX_LISTED } };
  };
  async function* pagesFrom(first: Page, call: Each): AsyncGenerator<Page> {
    let page = first;
    yield page;
    while (page.next !== null) {
      page = (await call.read(pageOf(call, page.next))).data as Page;
      yield page;
    }
  }
  return {
    output: rowsOutput,
    givesCsv: true,
    fieldNames: { after: 'cursor' },
    request: (call: Each) => pageOf(call, call.query.cursor && Buffer.from(call.query.cursor, 'base64url').toString()),
    async present({ data }: Done, call: Each): Promise<Answer> {
      const page = data as Page;
      const format = call.query.format ?? (call.header('accept')?.startsWith('text/csv') ? 'csv' : 'json');
      if (format === 'json') {
        const cursor = page.next && Buffer.from(page.next).toString('base64url');
        return pageAnswer(call, page.rows, cursor, { basis: page.basis });
      }
      const { WRITERS } = await import('../../../core/export/formats.js');
      return { stream: WRITERS.csv(pagesFrom(page, call)) };
    },
  };
}

function asked({ table, ...query }: Query): Read {
  return { action: readRecords.name, input: { table, query } };
}

/** No expression holds a comma, so a list may be written with commas too, as `fields` and `sort` are. */
const expressions = z.preprocess(
  (given) => [given].flat().flatMap((text) => String(text).split(',')),
  z.array(z.string()),
);

const queryInUrl = paging.extend({
  table: z.string().meta({
    description: 'Such as expense, revenue, invoice or customer. list_tables gives all, with their columns',
    examples: ['expense'],
  }),
  select: expressions
    .optional()
    .describe('Columns or totals, such as sum(gross_amount), count(*), avg(net_amount) or customer.name'),
  period: periodParameter,
  filter: filterParameter,
  group_by: expressions.optional().describe('Columns, or day, week, month, quarter or year of one: month(date)'),
  order_by: expressions.optional().describe('Such as "sum(gross_amount) desc"'),
  limit: wholeNumber(1).optional().describe('Only the first so many rows, as for a top 3'),
});

export const queryRoutes = (guide: string): Route[] => [
  defineRoute({
    id: 'run_query',
    method: 'get',
    path: '/v1/query',
    tag: 'Queries',
    summary: 'Total, count, group or rank records: how much was spent or earned, how many, which is the largest',
    description:
      'Kontor does the arithmetic, and keeps currencies apart. Example: ?table=expense&select=sum(gross_amount)&period=this_month&group_by=category',
    query: queryInUrl,
    action: readRecords,
    ...paged(
      ({ query: { format: _format, cursor: _cursor, filter, ...query } }: Call<unknown, z.infer<typeof queryInUrl>>) =>
        asked({ ...query, where: conditionsOf(filter) }),
    ),
    fieldNames: { after: 'cursor', where: 'filter' },
  }),
  defineRoute({
    id: 'query',
    method: 'post',
    path: '/v1/query',
    tag: 'Queries',
    summary: 'Run a structured query, which can also compare two totals or test related tables. It changes nothing',
    description: guide,
    query: paging,
    body: queryInput.strict(),
    example: EXAMPLE,
    action: readRecords,
    ...paged(({ body }: Call<unknown, Paging, Query>) => asked(body)),
  }),
  defineRoute({
    id: 'list_saved_queries',
    method: 'get',
    path: '/v1/queries',
    tag: 'Queries',
    summary: 'List the saved queries',
    action: listSavedQueries,
    output: listOutput(savedQueryOutput),
    present: asList,
  }),
  defineRoute({
    id: 'save_query',
    method: 'put',
    path: '/v1/queries/{name}',
    tag: 'Queries',
    summary: 'Save a query under a name',
    params: nameInPath,
    body: queryInput.strict(),
    example: EXAMPLE,
    action: saveQuery,
    request: ({ params, body }) => ({ input: { ...params, query: body } }),
    output: savedQueryOutput,
  }),
  defineRoute({
    id: 'read_saved_query',
    method: 'get',
    path: '/v1/queries/{name}',
    tag: 'Queries',
    summary: 'Run a saved query on the books as they are now',
    description: 'A spreadsheet that can send no header may put a read-only key in `?access_token=`.',
    params: nameInPath,
    query: paging,
    takesKeyInUrl: true,
    action: readSavedQuery,
    ...paged(({ params }: Call<{ name: string }, Paging>) => ({ action: readSavedQuery.name, input: params })),
  }),
  defineRoute({
    id: 'delete_saved_query',
    method: 'delete',
    path: '/v1/queries/{name}',
    tag: 'Queries',
    summary: 'Delete a saved query',
    params: nameInPath,
    action: deleteSavedQuery,
    output: savedQueryOutput,
  }),
];
