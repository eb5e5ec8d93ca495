// Whether a message gives reason for one more record. "Cab 5" names one, and "two coffees at 3" names two.
import { fold } from '../i18n/fold.js';
import { FULL_STOP, pattern } from '../i18n/pattern.js';
import { word } from '../i18n/words/index.js';
import { figuresSent, figuresStated } from './reply-check/figures.js';
import type { Figure } from './reply-check/stated.js';

/** As an action's `identify` gives it. The essence is the amount, where the record has one. */
export interface Identity {
  essence: string;
  title: string;
}

export interface Grounds {
  /** The message, with what came with it and what it answers. */
  words: string;
  /** What the turn has read from the books. */
  findings: string;
  locale: string;
}

const CLAUSE_END = pattern`[;&\n]|[,.]\s|${FULL_STOP}|\s${word('and', 'also')}\s`;
const EACH = pattern`${word('each')}`;
const TIMES = /(?<![\p{L}\d])(?:(\d+) ?[x×]|[x×] ?(\d+))(?![\p{L}\d])/giu;

/** `earlier` are the records that the message has led to so far. */
export function isSurplus(record: Identity, earlier: Identity[], grounds: Grounds): boolean {
  if (earlier.length === 0) return false;
  const amount = amountOf(record);
  if (!amount) {
    const peers = earlier.filter((other) => !amountOf(other));
    return peers.length >= countStated(grounds, earlier) && !isNamedApart(record, peers, grounds);
  }
  const peers = earlier.filter((other) => amountOf(other) === amount);
  const figures = figuresStated(grounds.words, grounds.locale);
  if (peers.length > 0) {
    const mentions = figures.filter((figure) => numberIn(figure) === amount).length;
    return peers.length >= Math.max(mentions, countStated(grounds, earlier, amount));
  }
  // An amount that is neither in the words nor in what was read is a sum, or comes from an earlier message.
  const isKnown = figuresSent(`${grounds.words} ${grounds.findings}`).some((sent) => Math.abs(Number(sent)) === amount);
  return !isKnown && earlier.filter(amountOf).length >= figures.length;
}

/** How many records the words ask for by a count or by "each": of this amount, or else of anything. */
function countStated({ words, locale }: Grounds, earlier: Identity[], amount?: number): number {
  const clauses = words.split(CLAUSE_END);
  const otherAmounts = earlier.map(amountOf).filter((other) => other !== amount);
  const counts = clauses.flatMap((clause) => {
    const figures = figuresStated(clause, locale);
    const place = figures.findLastIndex((figure) => numberIn(figure) === amount);
    // A count stands before its amount, or opens a clause that has no other figure: "two coffees, 3 each".
    const lone = figures.filter(({ isSpelled, before }) => figures.length === 1 && (isSpelled || !before.trim()));
    const candidates = !amount ? figures : place >= 0 ? figures.slice(0, place) : lone;
    const counted = candidates
      .filter(({ kind, after }) => kind === 'number' && /^ \p{L}/u.test(after))
      .map(numberIn)
      .filter((count) => Number.isInteger(count) && !otherAmounts.includes(count));
    const times = place >= 0 ? [...clause.matchAll(TIMES)].map(([, left, right]) => Number(left ?? right)) : [];
    return [...counted, ...times];
  });
  const total = counts.reduce((sum, count) => sum + count, 0);
  return total || (EACH.test(fold(words)) ? Math.max(2, clauses.length) : 1);
}

/** Whether its name has a word from the message or the books that tells it from each of the others. */
function isNamedApart(record: Identity, peers: Identity[], { words, findings }: Grounds): boolean {
  const known = new Set(wordsIn(`${words} ${findings}`));
  const own = wordsIn(`${record.essence} ${record.title}`).filter((each) => known.has(each));
  return peers.every(({ essence, title }) => own.some((each) => !wordsIn(`${essence} ${title}`).includes(each)));
}

function wordsIn(text: string): string[] {
  return fold(text).match(/[\p{L}\p{M}\d]+/gu) ?? [];
}

/** Zero for a record that has none. */
function amountOf({ essence }: Identity): number {
  return Math.abs(Number(essence)) || 0;
}

function numberIn({ readings }: Figure): number {
  return Number(readings[0]?.value);
}
