import { z } from 'zod';
import { bodyOf, defineRoute } from '../../../adapters/rest/route.js';
import { closePeriod, listClosings, reopenPeriod } from './actions.js';

const tag = 'Accounting';
const state = z.object({ closed_through: z.iso.date().nullable() });
const onDay = z.object({ account: z.string(), day: z.iso.date() });

export const CLOSING_ROUTES = [
  defineRoute({
    id: 'list_closings',
    method: 'get',
    path: '/v1/closings',
    tag,
    summary: 'Read the last closed day, and who closed or reopened the books when',
    action: listClosings,
    output: state.extend({
      history: z.array(z.object({ action: z.string(), by: z.string(), at: z.string(), summary: z.string() })),
    }),
  }),
  defineRoute({
    id: 'close_period',
    method: 'post',
    path: '/v1/closings',
    tag,
    summary: 'Lock a period and all earlier days. A dry run lists what is still open',
    body: bodyOf(closePeriod),
    example: { period: '2020-Q1' },
    action: closePeriod,
    output: state.extend({
      open: z
        .object({
          unreviewed: z.int(),
          missing_receipts: z.int(),
          differences: z.array(onDay.extend({ currency: z.string(), difference: z.string() })),
          statements_end: z.array(onDay),
        })
        .optional(),
    }),
  }),
  defineRoute({
    id: 'reopen_period',
    method: 'post',
    path: '/v1/reopenings',
    tag,
    summary: 'Unlock a closed period and all later days',
    body: bodyOf(reopenPeriod),
    example: { period: '2020-Q1' },
    action: reopenPeriod,
    output: state,
  }),
];
