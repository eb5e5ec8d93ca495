// The input of a query. It is sent with every prompt of the analyst, so each word here costs tokens.
import { z } from 'zod';

const OPERATORS = ['=', '!=', '>', '>=', '<', '<=', 'contains', 'not_contains', 'empty', 'not_empty'] as const;
export type Operator = (typeof OPERATORS)[number];

const condition = z.object({
  column: z.string(),
  op: z.enum(OPERATORS),
  values: z.array(z.string()).describe('Any of'),
  or: z.boolean().nullish().describe('Alternative to the previous condition'),
});
export type Condition = z.infer<typeof condition>;

export const conditionsInput = z.array(condition);

const related = z.object({
  table: z.string(),
  has: z.boolean(),
  via: z.string().nullish().describe('Its column pointing back, if several do'),
  period: z.string().nullish(),
  where: conditionsInput.nullish(),
});
export type Related = z.infer<typeof related>;

export const queryInput = z.object({
  table: z.string(),
  select: z
    .array(z.string())
    .nullish()
    .describe(
      'Columns, paths (invoice.customer.name), + - * /, days as today - date, sum avg min max count(*) count(distinct x)',
    ),
  period: z
    .string()
    .nullish()
    .describe('today, yesterday, this_|last_|next_week|month|quarter|year, last_7_days, 2026, 2026-Q1, 2026-03, A..B'),
  where: conditionsInput.nullish(),
  related: z.array(related).nullish().describe('Keep rows that have, or have no, rows in another table'),
  group_by: z.array(z.string()).nullish().describe('Columns or day|weekday|week|month|quarter|year(column)'),
  with_zeros: z.boolean().nullish().describe('Also the periods, choices or referenced records that have no rows'),
  latest_per: z.array(z.string()).nullish().describe('Keep only the latest row for each value of these columns'),
  having: z.array(z.string()).nullish().describe('"count(*) > 2"'),
  order_by: z.array(z.string()).nullish().describe('"sum(x) desc"'),
  limit: z.number().nullish(),
  compare: z
    .object({
      table: z.string().nullish(),
      select: z.string().nullish(),
      period: z.string().nullish().describe('"previous" sets each grouped period against the one before'),
      where: conditionsInput.nullish(),
    })
    .nullish()
    .describe('A second total to subtract. Null fields are as above; where [] drops the filters'),
});
export type Query = z.infer<typeof queryInput>;

export const QUERY_GUIDE = `Let the query do all arithmetic and date work. With no select it lists records. \
A condition on a date takes a day or a period; one on a reference or person takes a name, an id or "me". \
A value may name another column. Use contains to search text. To total across tables, start from the table that holds the numbers and follow \
its references with dots.`;
