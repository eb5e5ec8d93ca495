// Finds the few operations that a request is about, by its words alone, so that it costs no call to a model.
import MiniSearch from 'minisearch';
import type { Operation } from '../operation.js';
import { intentsOf, intentsOfOperation, relatedTo, termsOf } from './vocabulary.js';

const MOST_OFFERED = 10;
const MAX_REQUEST = 1000;

type Findable = Pick<Operation, 'name' | 'description' | 'keywords' | 'risk'>;

const RELATED_WEIGHT = 0.6;
const OTHER_INTENT_WEIGHT = 0.4;
/** For each word in an operation's name that the request lacks: "the order" does not mean the order's history. */
const UNASKED_WORD_WEIGHT = 0.7;

const indexes = new WeakMap<readonly Findable[], MiniSearch>();

/** Best first. Where all the operations fit, all are offered. The index is kept for as long as the array is. */
export function searchOperations<T extends Findable>(
  operations: readonly T[],
  request: string,
  limit = MOST_OFFERED,
): T[] {
  const index = indexes.get(operations) ?? indexOf(operations);
  indexes.set(operations, index);

  const text = request.slice(0, MAX_REQUEST);
  const terms = [...new Set(termsOf(text))];
  const scores = new Map<number, number>();
  for (const term of terms) {
    for (const [id, score] of matchesOf(index, term)) scores.set(id, (scores.get(id) ?? 0) + score);
  }
  const intents = intentsOf(text);
  const meant = new Set([...terms, ...terms.flatMap(relatedTo)]);
  const weigh = (operation: T): number => {
    const unasked = termsOf(operation.name).filter((term) => !meant.has(term));
    const fitsIntent = intentsOfOperation(operation).some((own) => intents.includes(own));
    return UNASKED_WORD_WEIGHT ** unasked.length * (fitsIntent ? 1 : OTHER_INTENT_WEIGHT);
  };
  return operations
    .map((operation, id) => ({ operation, score: (scores.get(id) ?? 0) * weigh(operation) }))
    .filter(({ score }) => score > 0 || operations.length <= limit)
    .sort((a, b) => b.score - a.score)
    .slice(0, limit)
    .map(({ operation }) => operation);
}

function indexOf(operations: readonly Findable[]): MiniSearch {
  const index = new MiniSearch({
    fields: ['name', 'description', 'keywords'],
    tokenize: termsOf,
    searchOptions: { tokenize: (term) => [term], boost: { name: 2 } },
  });
  index.addAll(operations.map(({ name, description, keywords }, id) => ({ id, name, description, keywords })));
  return index;
}

/** A word counts once for each operation: as itself, as a word of like meaning, or failing both, as a misspelling. */
function matchesOf(index: MiniSearch, term: string): Map<number, number> {
  const best = new Map<number, number>();
  const note = (results: { id: number; score: number }[], weight: number): void => {
    for (const { id, score } of results) best.set(id, Math.max(best.get(id) ?? 0, score * weight));
  };
  note(index.search(term), 1);
  for (const related of relatedTo(term)) note(index.search(related), RELATED_WEIGHT);
  if (best.size === 0 && term.length >= 5) note(index.search(term, { fuzzy: 1, prefix: true }), RELATED_WEIGHT);
  return best;
}
