// Filters and pages, as a URL spells them.
import { type ZodObject, type ZodType, z } from 'zod';
import type { Condition, Operator } from '../../core/query/schema.js';
import { Refusal } from '../../core/refusal.js';
import { MAX_LISTED } from '../../core/tables/actions/by-id.js';
import { type Answer, type Call, listOutput, wholeNumber } from './route.js';

const OPERATORS = new Map<string, Operator>([
  ['eq', '='],
  ['ne', '!='],
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
  ['contains', 'contains'],
  ['not_contains', 'not_contains'],
  ['empty', 'empty'],
  ['not_empty', 'not_empty'],
]);
const OPERATOR_NAMES = [...OPERATORS.keys()].join(', ');

/** A parameter that may come several times. */
export const repeated = z.preprocess((given) => [given].flat(), z.array(z.string()));

export const filterParameter = repeated
  .optional()
  .describe(
    `Conditions that must all hold, each COLUMN:OP:VALUE, such as gross_amount:gte:100 or category:eq:travel|meals. OP is one of ${OPERATOR_NAMES}. A reference takes a name or an id`,
  );
export const periodParameter = z
  .string()
  .optional()
  .describe('today, yesterday, this_month, last_month, this_year, last_7_days, 2026, 2026-Q1, 2026-03 or DATE..DATE');
export const cursorParameter = z.string().optional().describe('The next_cursor of the page before');
export const limitParameter = wholeNumber(1, MAX_LISTED).optional().describe('The size of a page. 50, unless given');

export function conditionsOf(filters: string[] = []): Condition[] {
  return filters.map((filter) => {
    const [, column, name = '', values] = /^([^:]+):([a-z_]+)(?::(.*))?$/s.exec(filter) ?? [];
    const op = OPERATORS.get(name);
    if (column && op) return { column, op, values: values?.split('|') ?? [] };
    throw new Refusal('invalid', `Write a filter as COLUMN:OP:VALUE, where OP is one of ${OPERATOR_NAMES}.`, 'filter');
  });
}

export function pageOutput(item: ZodType): ZodObject {
  return listOutput(item).extend({
    next_cursor: z.string().nullable().describe('Null on the last page'),
    next: z.string().nullable().describe('The path of the next page'),
  });
}

/** The link is a path, which holds behind any proxy. It leaves out a key that came in the URL. */
export function pageAnswer({ url }: Call, data: unknown[], cursor: string | null, more?: object): Answer {
  if (cursor === null) return { json: { data, ...more, next_cursor: null, next: null } };
  const [path, search] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(search);
  parameters.set('cursor', cursor);
  parameters.delete('access_token');
  const next = `${path}?${parameters}`;
  return { headers: { Link: `<${next}>; rel="next"` }, json: { data, ...more, next_cursor: cursor, next } };
}
