// CSV and XLSX files into tables, and telling money that is in the books already from new money.
import type { Feature } from '../../app/feature.js';
import { importSpreadsheet, inspectSpreadsheet } from './actions.js';
import { IMPORT_ROUTES } from './routes.js';
import { offerMatches } from './typed-matches.js';
import { BULK_CHANGES } from './undo.js';

export type { Options } from './options.js';
export { findCounterparts, findMatches, type Sum } from './same-money.js';

export default {
  tableExtensions: ['expense', 'revenue'].map((table) => ({ table, hooks: { matchExisting: offerMatches } })),
  actions: [inspectSpreadsheet, importSpreadsheet],
  routes: IMPORT_ROUTES,
  console: () => import('./console.js'),
  bulkChanges: BULK_CHANGES,
} satisfies Feature;
