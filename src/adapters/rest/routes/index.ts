import type { AppServices } from '../../../app/services.js';
import type { Route } from '../route.js';
import { FILE_ROUTES } from './files.js';
import { META_ROUTES } from './meta.js';
import { PEOPLE_ROUTES } from './people.js';
import { QUERY_ROUTES } from './queries.js';
import { RECORD_ROUTES } from './records.js';
import { TABLE_ROUTES } from './tables.js';

/** Every route that takes a key. They are matched in this order, so the busiest come first. */
export function routesOf({ features }: Pick<AppServices, 'features'>): Route[] {
  const ofFeatures = features.flatMap(({ routes = [] }) => routes);
  return [RECORD_ROUTES, QUERY_ROUTES, TABLE_ROUTES, FILE_ROUTES, ofFeatures, PEOPLE_ROUTES, META_ROUTES].flat();
}
