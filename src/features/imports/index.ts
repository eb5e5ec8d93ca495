// Spreadsheets into tables, and bank statements into the books.
import type { Feature } from '../../app/feature.js';
import { importSpreadsheet, inspectSpreadsheet } from './actions.js';
import { IMPORT_ROUTES } from './routes.js';
import { BULK_CHANGES } from './undo.js';

export { bankFormatOf } from './bank-formats/detect.js';
export type { Options } from './options.js';

export default {
  actions: [inspectSpreadsheet, importSpreadsheet],
  routes: IMPORT_ROUTES,
  console: () => import('./console.js'),
  bulkChanges: BULK_CHANGES,
} satisfies Feature;
