import type { AppServices } from '../../../app/services.js';
import { queryGuide } from '../../api/query-guide.js';
import type { Route } from '../route.js';
import { FILE_ROUTES } from './files.js';
import { META_ROUTES } from './meta.js';
import { PEOPLE_ROUTES } from './people.js';
import { queryRoutes } from './queries.js';
import { RECORD_ROUTES } from './records.js';
import { TABLE_ROUTES } from './tables.js';

/** Every route that takes a key. They are matched in this order, so the busiest come first. */
export function routesOf({ features }: Pick<AppServices, 'features'>): Route[] {
  const shipped = ['*', ...features.flatMap(({ tables = [] }) => tables.map(({ key }) => key))];
  // A route may build on a feature that has been left out.
  const ofFeatures = features.flatMap(({ routes = [] }) => routes).filter(({ needs = '*' }) => shipped.includes(needs));
  const queries = queryRoutes(queryGuide(features));
  return [RECORD_ROUTES, queries, TABLE_ROUTES, FILE_ROUTES, ofFeatures, PEOPLE_ROUTES, META_ROUTES].flat();
}
