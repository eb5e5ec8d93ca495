// A spreadsheet's way into the books.
import { z } from 'zod';
import { Refusal } from '../books/refusal.js';
import { ROLES } from '../people/actor.js';
import { defineAction } from './action.js';

export const inspectSpreadsheet = defineAction({
  name: 'inspect_spreadsheet',
  description: 'Shows what importing a CSV or XLSX file would do, and asks for a tap.',
  input: z.object({ file_id: z.int32(), caption: z.string().nullish() }),
  roles: ROLES,
  risk: 'read',
  async run() {
    throw new Refusal('invalid', 'Spreadsheets cannot be imported yet.');
  },
});
