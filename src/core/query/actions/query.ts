// Reading the books. Postgres does all the arithmetic.

import { z } from 'zod';
import { type ActionContext, defineAction } from '../../actions/action.js';
import { ROLES } from '../../auth/actor.js';
import { readableTable } from '../../tables/access.js';
import { showsOthersText } from '../../tables/authors.js';
import { outlineTable } from '../outline.js';
import { type QueryResult, runQuery } from '../run.js';
import { conditionsInput, type Query, queryInput } from '../schema.js';
import { exchangeRatesOf, type Priced, withRates } from './with-rates.js';

const MAX_FOUND = 10;

export const query = withRates({
  name: 'query',
  description: 'Lists, counts, totals or compares records.',
  input: queryInput,
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  reads: tablesIn,
  run: answer,
});

export const findRecords = defineAction({
  name: 'find_records',
  description: 'Reads records, when a change depends on what they hold.',
  input: z.object({ table: z.string(), where: conditionsInput }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  isForChat: true,
  run: (ctx, input) => answer(ctx, { ...input, limit: MAX_FOUND }),
});

export const describeTable = defineAction({
  name: 'describe_table',
  description: 'Gives the columns of a table that has not been described yet.',
  input: z.object({ table: z.string() }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run({ catalog, actor }, { table }) {
    return { data: outlineTable(catalog, actor, readableTable(catalog, actor, table)) };
  },
});

export function tablesIn({ table, related, compare }: Query): string[] {
  return [table, compare?.table ?? table, ...(related ?? []).map((each) => each.table)];
}

/** With a total in the home currency too, where exchange rates are switched on. */
export function askBooks(ctx: ActionContext, input: Query): Promise<QueryResult> {
  const hasRates = exchangeRatesOf(ctx) !== undefined;
  return runQuery(ctx, input, { forModel: ctx.forModel, hasRates });
}

async function answer(ctx: ActionContext, input: Query): Promise<Priced> {
  const { data, basis, rendered, foreignText, ratesDue } = await askBooks(ctx, input);
  const table = readableTable(ctx.catalog, ctx.actor, input.table);
  const key = table.primaryKey[0] ?? '';
  const ids = data.rows.length <= MAX_FOUND ? data.rows.flatMap((row) => row[key] ?? []) : [];
  return {
    data,
    ...(ratesDue && { ratesDue }),
    answer: { text: rendered, basis },
    foreignText: foreignText || (ctx.forModel && (await showsOthersText(ctx, table, data.rows))),
    records: ids.map((id) => ({ table: input.table, id: String(id) })),
  };
}
