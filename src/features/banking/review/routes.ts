import { z } from 'zod';
import { bodyOf, defineRoute, idInPath } from '../../../adapters/rest/route.js';
import { listReview } from './chat.js';
import { decideBankLine, reviewRecords } from './decide.js';
import { listMissingReceipts } from './receipts.js';
import { splitRecord } from './split.js';

const tag = 'Banking';
const changed = z.object({ records: z.array(z.object({ table: z.string(), id: z.string() })) });

export const REVIEW_ROUTES = [
  defineRoute({
    id: 'list_review',
    method: 'get',
    path: '/v1/review',
    tag,
    summary: 'List what is left to check after statements, and whether each account agrees with the bank',
    action: listReview,
    output: z.object({
      count: z.int(),
      items: z.array(z.looseObject({ kind: z.enum(['bank_line', 'duplicate', 'category']), question: z.string() })),
      accounts: z.array(z.looseObject({ account: z.string(), balance: z.string(), difference: z.string() })),
    }),
  }),
  defineRoute({
    id: 'decide_bank_line',
    method: 'post',
    path: '/v1/review/bank-lines/{id}',
    tag,
    summary: 'Book a waiting bank line as the same money as its match, or as new money',
    params: idInPath,
    body: bodyOf(decideBankLine, 'id'),
    example: { verdict: 'same' },
    action: decideBankLine,
    output: changed,
  }),
  defineRoute({
    id: 'review_records',
    method: 'post',
    path: '/v1/review/records',
    tag,
    summary: 'Confirm or set the category of marked records, or decide a possible duplicate',
    body: bodyOf(reviewRecords),
    example: { table: 'expense', ids: [1], verdict: 'right', category: 'rent' },
    action: reviewRecords,
    output: changed,
  }),
  defineRoute({
    id: 'split_record',
    method: 'post',
    path: '/v1/splits',
    tag,
    summary: 'Split an expense or revenue into parts that add up to it',
    body: bodyOf(splitRecord),
    example: { table: 'expense', id: '1', parts: [{ amount: '5', category: 'fees' }, { category: 'other' }] },
    action: splitRecord,
    needs: 'expense',
    output: z.object({ ids: z.array(z.int()) }),
  }),
  defineRoute({
    id: 'list_missing_receipts',
    method: 'get',
    path: '/v1/missing-receipts',
    tag,
    summary: 'Count the expenses that need a receipt and have none, and name the largest',
    query: bodyOf(listMissingReceipts),
    action: listMissingReceipts,
    needs: 'expense',
    output: z.object({ count: z.int(), ids: z.array(z.int()) }),
  }),
];
