// The people and firms that buy from the business.
import type { Feature } from '../../app/feature.js';
import { customer } from './tables.js';

export { CUSTOMER, LANGUAGE, languageOfCustomer } from './tables.js';

export default { tables: [customer] } satisfies Feature;
