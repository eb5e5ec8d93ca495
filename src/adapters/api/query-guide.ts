import type { Feature } from '../../app/feature.js';
import { QUERY_GUIDE } from '../../core/query/schema.js';

/** How to write a query, for other programs. */
export function queryGuide(features: readonly Feature[]): string {
  return QUERY_GUIDE + features.map(({ queryExamples = '' }) => queryExamples).join('');
}
