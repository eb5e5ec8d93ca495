import { z } from 'zod';
import { defineRoute } from '../../adapters/rest/route.js';
import { importSpreadsheet, inspectSpreadsheet } from './actions.js';
import { optionsInput } from './options.js';

export const IMPORT_ROUTES = [
  defineRoute({
    id: 'import_file',
    method: 'post',
    path: '/v1/imports',
    tag: 'Files',
    summary: 'Import a stored CSV or XLSX file, a bank statement in OFX, camt or MT940, or an e-invoice',
    description:
      'Lines that an earlier import brought are left out. A dry run reads the file and counts what it would add.',
    body: z.strictObject({
      file_id: z.int32(),
      options: optionsInput
        .omit({ otherwise: true, reworded: true, reviewed: true, printed: true })
        .strict()
        .optional()
        .describe(
          '`into` names the table. If the file leaves another open, the refusal lists the options that answer it',
        ),
    }),
    example: { file_id: 1, options: { into: ['expense'] } },
    action: importSpreadsheet,
    needs: '*',
    preview: inspectSpreadsheet,
    isLong: true,
  }),
];
