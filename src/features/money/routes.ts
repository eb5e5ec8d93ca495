import { z } from 'zod';
import { bodyOf, defineRoute } from '../../adapters/rest/route.js';
import { recordInPath } from '../../adapters/rest/routes/records.js';
import { attachReceipt } from './actions.js';

export const MONEY_ROUTES = [
  defineRoute({
    id: 'attach_receipt',
    method: 'put',
    path: '/v1/tables/{table}/records/{id}/receipt',
    tag: 'Files',
    summary: 'Make a stored file the receipt of an expense or of revenue',
    params: recordInPath,
    body: bodyOf(attachReceipt, 'table', 'id'),
    example: { file_id: 1 },
    action: attachReceipt,
    needs: '*',
    output: z.object({ table: z.string(), id: z.string(), receipt: z.int() }),
  }),
];
