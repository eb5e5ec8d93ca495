import { INVOICE_ROUTES } from '../../../features/invoices/routes.js';
import { WEBHOOK_ROUTES } from '../../../features/webhooks/routes.js';
import type { Route } from '../route.js';
import { FILE_ROUTES } from './files.js';
import { META_ROUTES } from './meta.js';
import { PEOPLE_ROUTES } from './people.js';
import { QUERY_ROUTES } from './queries.js';
import { RECORD_ROUTES } from './records.js';
import { TABLE_ROUTES } from './tables.js';

/** Every route that takes a key. They are matched in this order, so the busiest come first. */
export const ROUTES: Route[] = [
  ...RECORD_ROUTES,
  ...QUERY_ROUTES,
  ...TABLE_ROUTES,
  ...INVOICE_ROUTES,
  ...FILE_ROUTES,
  ...PEOPLE_ROUTES,
  ...WEBHOOK_ROUTES,
  ...META_ROUTES,
];
