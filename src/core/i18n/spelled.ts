import type { Decimal } from 'decimal.js';
import { Exact } from './numerals.js';
import { anyOf, everywhere, LETTER, pattern, split, WORD } from './pattern.js';
import type { Language } from './translate.js';
import { byFactor, SCALE, SCALES } from './units.js';
import { ALL_LISTS, entries, WORD_LISTS, word } from './words/index.js';
import type { WordList } from './words/word-list.js';

interface SpelledNumber {
  start: number;
  end: number;
  value: Decimal;
}

/** Gives the words of a list the values `from`, `from + step` and so on. A slash parts words of one value. */
function series(from: number, step: number, list = ''): [string, number][] {
  return split(bare(list)).flatMap((forms, place) =>
    forms.split('/').map((form): [string, number] => [form, from + place * step]),
  );
}

function valuesIn({ ones, tens, hundreds, halves }: WordList): [string, number][] {
  return [...series(0, 1, ones), ...series(20, 10, tens), ...series(100, 100, hundreds), ...series(0.5, 1, halves)];
}

function bareEntries(lists: Record<string, string> = {}): [string, number][] {
  return byFactor(lists).map(([name, value]) => [bare(name), value]);
}

const TENS = ALL_LISTS.flatMap(({ tens }) => series(20, 10, tens));
const VALUES = new Map(ALL_LISTS.flatMap(valuesIn));
const FRACTIONS = new Map(ALL_LISTS.flatMap((list) => bareEntries(list.fractionsBefore)));

const MULTIPLIERS = new Map(
  [...ALL_LISTS.flatMap((list) => byFactor(list.multipliers)), ...SCALES]
    .filter(([name]) => !/^[a-z]{1,2}$/.test(name) || name === 'k')
    .map(([name, factor]) => [bare(name), factor]),
);

/** Each with its list, and all the number words of that list. */
const HOMOGRAPHS = new Map(
  ALL_LISTS.flatMap((list) => {
    const numbers = [...valuesIn(list), ...[list.fractionsBefore, list.multipliers, list.scales].flatMap(bareEntries)];
    const home = { list, numbers: new Set(numbers.map(([name]) => name)) };
    return split(bare(list.homographs ?? '')).map((name) => [name, home] as const);
  }),
);

const WORDS = new RegExp(WORD, 'gu');
const FRACTION_AND_DIGITS = everywhere`(?<!${LETTER})(${WORD}) (\d\d?)(?![.,]?\d| ${word('clock')})(?=(\s?${SCALE})?)`;
const JOINERS = new Set(entries('and', 'fillers').map(bare));
const POINTS = new Set(entries('point').map(bare));
const NO_NUMBER = pattern`^${withoutAccents(word('notNumbers'))}$`;

const JOINTS = entries('compoundJoints').map(bare);
const NO_PARTS = entries('notInCompounds').map(bare);
const COMPOUNDING = ALL_LISTS.filter((list) => list.compoundJoints).flatMap(valuesIn);
const PARTS = [...COMPOUNDING.map(([name]) => name), ...JOINTS].filter((part) => !NO_PARTS.includes(part));
const COMPOUND_PART = new RegExp(PARTS.sort((a, b) => b.length - a.length).join('|'), 'g');
const UNIT_BEFORE_TEN = everywhere`\b(?!${anyOf(JOINTS)})(\w+) ${word('and')} (${anyOf(TENS.map(([name]) => name))})`;

function bare(text: string): string {
  return withoutAccents(text.toLowerCase()).replaceAll('ß', 'ss');
}

/** People leave out accents and dots, but not the marks that are vowels. */
function withoutAccents(text: string): string {
  return text.normalize('NFD').replace(/(?!\p{Alphabetic})\p{M}/gu, '');
}

/** `zweihunderteinundzwanzig` becomes zwei, hundert, zwanzig, ein: the order of the other languages. */
function partsOf(name: string): string[] {
  const parts = JOINTS.some((joint) => name.includes(joint)) ? name.match(COMPOUND_PART) : null;
  return parts?.join('') === name ? parts.join(' ').replace(UNIT_BEFORE_TEN, '$2 $1').split(' ') : [name];
}

/** A number while its words come in. */
class Tally {
  /** The thousands and millions that are complete. */
  private closed = new Exact(0);
  private open = new Exact(0);
  /** The next word must be worth less: after "twenty" comes "five", but "fifty" starts another number. */
  private room = Number.POSITIVE_INFINITY;
  private decimals: string | undefined;
  /** Waits for the number that it is added to, which is one if none comes. */
  private fraction = 0;

  get value(): Decimal {
    return Exact.sum(this.closed, this.open, `0.${this.decimals || 0}`, this.fraction && 1 + this.fraction);
  }

  /** False if the word cannot go on this number. */
  take(part: string): boolean {
    const [value, factor, fraction] = [VALUES.get(part), MULTIPLIERS.get(part), FRACTIONS.get(part)];
    if (factor !== undefined) this.multiply(factor);
    else if (fraction && !this.fraction && this.room >= 100) this.fraction = fraction;
    else if (POINTS.has(part) && this.decimals === undefined) this.decimals = '';
    else return value !== undefined && this.add(value + this.fraction);
    return true;
  }

  private add(value: number): boolean {
    if (this.decimals !== undefined) {
      const endsTens = value < 10 && /[2-9]0$/.test(this.decimals);
      if (!Number.isInteger(value)) return false;
      this.decimals = (endsTens ? this.decimals.slice(0, -1) : this.decimals) + value;
    } else if (value === 0.5 && this.room >= 1000 && !this.closed.isZero()) {
      this.open = new Exact(this.room / 2);
    } else {
      if (value >= this.room) return false;
      this.open = this.open.plus(value);
      this.room = value >= 100 ? 100 : value >= 20 && value % 10 === 0 ? 10 : 1;
    }
    this.fraction = 0;
    return true;
  }

  private multiply(factor: number): void {
    // "Two thousand three hundred" multiplies the three, "dos mil millones" all of it.
    if (this.closed.gte(factor)) this.open = this.value.minus(this.closed);
    else [this.open, this.closed] = [this.value, new Exact(0)];
    this.open = (this.open.isZero() ? new Exact(1) : this.open).times(factor);
    if (factor >= 1000) [this.closed, this.open] = [this.closed.plus(this.open), new Exact(0)];
    this.room = factor;
    this.decimals = undefined;
    this.fraction = 0;
  }
}

/** `before` is the word before it, if only a space or a hyphen parts the two. */
function wordsIn(text: string): { name: string; start: number; end: number; before?: string }[] {
  let previous = { name: '', end: 0 };
  return [...text.matchAll(WORDS)].map(({ 0: found, index: start }) => {
    const before = /^[ -]$/.test(text.slice(previous.end, start)) ? previous.name : undefined;
    previous = { name: bare(found), end: start + found.length };
    return { ...previous, start, before };
  });
}

/** Whether a homograph is another language's word here. "Do sau" is a number, and "do teen" is none. */
function isForeign(name: string, before = '', after = '', language?: Language): boolean {
  const home = HOMOGRAPHS.get(name);
  if (!home || (language && WORD_LISTS[language] === home.list)) return false;
  const vouches = (other: string): boolean =>
    home.numbers.has(other) &&
    (!HOMOGRAPHS.has(other) || [name, other].some((each) => MULTIPLIERS.has(each) || FRACTIONS.has(each)));
  return !vouches(before) && !vouches(after);
}

/** "Saadhe 3 hazaar" becomes "3.5 hazaar". A homograph needs the scale: "Sawa 20" may be a restaurant's bill. */
export function withFractions(text: string): string {
  return text.replace(FRACTION_AND_DIGITS, (whole, name: string, digits: string, scale?: string) => {
    const fraction = FRACTIONS.get(bare(name));
    return fraction && (scale || !HOMOGRAPHS.has(bare(name))) ? String(Number(digits) + fraction) : whole;
  });
}

/** The numbers written in words, in any language. "Twelve fifty" is two of them. */
export function spelledNumbers(text: string, language: Language | undefined): SpelledNumber[] {
  const found: SpelledNumber[] = [];
  const falseFriends = language ? split(bare(WORD_LISTS[language].falseFriends)) : [];
  let tally: Tally | undefined;
  const words = wordsIn(text);
  for (const [place, { name, start, end, before }] of words.entries()) {
    const next = words[place + 1];
    const isOrdinary =
      falseFriends.includes(name) ||
      NO_NUMBER.test(`${words[place - 1]?.name} ${name}`) ||
      isForeign(name, before, next?.before && next.name, language);
    if (!before) tally = undefined;
    for (const part of isOrdinary ? [''] : partsOf(name)) {
      const current = found.at(-1);
      if (JOINERS.has(part)) continue;
      if (current && tally?.take(part)) {
        if (!POINTS.has(part)) Object.assign(current, { end, value: tally.value });
      } else if (VALUES.has(part) || FRACTIONS.has(part) || (MULTIPLIERS.has(part) && part !== 'k')) {
        tally = new Tally();
        tally.take(part);
        found.push({ start, end, value: tally.value });
      } else tally = undefined;
    }
  }
  return found;
}
