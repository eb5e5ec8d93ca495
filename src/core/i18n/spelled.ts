import type { Decimal } from 'decimal.js';
import { Exact } from './numerals.js';
import { anyOf, everywhere, pattern, split } from './pattern.js';
import type { Language } from './translate.js';
import { byFactor, SCALES } from './units.js';
import { ALL_LISTS, entries, WORD_LISTS, word } from './words/index.js';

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

const TENS = ALL_LISTS.flatMap(({ tens }) => series(20, 10, tens));
const VALUES = new Map([
  ...TENS,
  ...ALL_LISTS.flatMap(({ ones, hundreds, halves }) => [
    ...series(0, 1, ones),
    ...series(100, 100, hundreds),
    ...series(0.5, 1, halves),
  ]),
]);

const MULTIPLIERS = new Map(
  [...ALL_LISTS.flatMap((list) => byFactor(list.multipliers)), ...SCALES]
    .filter(([name]) => name.length > 2 || name === 'k')
    .map(([name, factor]) => [bare(name), factor]),
);

const JOINERS = new Set(entries('and', 'fillers').map(bare));
const POINTS = new Set(entries('point').map(bare));
const NO_NUMBER = pattern`^${word('notNumbers')}$`;

const JOINTS = entries('compoundJoints').map(bare);
const NO_PARTS = entries('notInCompounds').map(bare);
const PARTS = [...VALUES.keys(), ...JOINTS].filter((part) => !NO_PARTS.includes(part));
const COMPOUND_PART = new RegExp(PARTS.sort((a, b) => b.length - a.length).join('|'), 'g');
const UNIT_BEFORE_TEN = everywhere`\b(?!${anyOf(JOINTS)})(\w+) ${word('and')} (${anyOf(TENS.map(([name]) => name))})`;

/** Without accents, which people leave out. */
function bare(text: string): string {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss');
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

  get value(): Decimal {
    return this.closed.plus(this.open).plus(`0.${this.decimals || 0}`);
  }

  /** False if the word cannot go on this number. */
  take(part: string): boolean {
    const [value, factor] = [VALUES.get(part), MULTIPLIERS.get(part)];
    if (factor !== undefined) this.multiply(factor);
    else if (POINTS.has(part) && this.decimals === undefined) this.decimals = '';
    else return value !== undefined && this.add(value);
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
  }
}

/** The numbers written in words, in any language. "Twelve fifty" is two of them. */
export function spelledNumbers(text: string, language: Language | undefined): SpelledNumber[] {
  const found: SpelledNumber[] = [];
  const falseFriends = language ? split(bare(WORD_LISTS[language].falseFriends)) : [];
  let tally: Tally | undefined;
  let previous = { name: '', end: 0 };
  for (const match of text.matchAll(/\p{L}+/gu)) {
    const [name, end] = [bare(match[0]), match.index + match[0].length];
    const isOrdinary = falseFriends.includes(name) || NO_NUMBER.test(`${previous.name} ${name}`);
    if (!/^[ -]$/.test(text.slice(previous.end, match.index))) tally = undefined;
    previous = { name, end };
    for (const part of isOrdinary ? [''] : partsOf(name)) {
      const current = found.at(-1);
      if (JOINERS.has(part)) continue;
      if (current && tally?.take(part)) {
        if (!POINTS.has(part)) Object.assign(current, { end, value: tally.value });
      } else if (VALUES.has(part) || (MULTIPLIERS.has(part) && part !== 'k')) {
        tally = new Tally();
        tally.take(part);
        found.push({ start: match.index, end, value: tally.value });
      } else tally = undefined;
    }
  }
  return found;
}
