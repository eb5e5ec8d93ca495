// What suppliers bill the business.
import type { Feature } from '../../app/feature.js';

export * from './e-invoice/index.js';

export default {} satisfies Feature;
