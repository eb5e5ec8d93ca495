// A mapping of a file's columns to a table's, while it is being worked out.

import { spellingsOf } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { writableColumns } from '../../../core/tables/access.js';
import type { Column, Table } from '../../../core/tables/table.js';
import { isMoneyTable } from '../../money/index.js';
import type { Reading } from './formats.js';
import type { Flow } from './numbers.js';
import type { Proof } from './proof.js';
import type { Profile } from './survey.js';
import { type Meaning, placesOf, plainName } from './vocabulary.js';

/** Columns of a statement that are not stored, but decide how a line is read. `--map` can name them. */
const CLUES = [
  'debit',
  'credit',
  'direction',
  'refunded',
  'status',
  'id',
  'account',
  'balance',
  'fee',
  'party',
] as const;
export type Clue = (typeof CLUES)[number];

export interface Mapping {
  /** By the key of a table's column. Several texts are joined. */
  fields: Map<string, Profile[]>;
  clues: Partial<Record<Clue, Profile>>;
  /** The one column of amounts, unless money out and money in have one each. */
  amount?: Profile;
  hasAmount: boolean;
  /** The columns of a line's fingerprint, beside its date and its money: description, vendor, id and account. */
  identity: Profile[][];
  /** The column of a fingerprint's date. */
  identityDate?: Profile;
  /** Who paid money in, and who got money out. */
  parties: Partial<Record<Flow, Profile>>;
  partyAccount?: Profile;
  /** The bank's word for the kind of each line. */
  kind?: Profile;
  /** What the direction column's words mean in this file, beyond those that Kontor knows. */
  flows: Map<string, Flow>;
  proof?: Proof;
  /** A column of money out and one of money in, with nothing to tell which is which. */
  openSides?: [Profile, Profile];
  feesAreNegative: boolean;
  /** Payments from customers, less refunds or a payment service's fees. */
  isTakings: boolean;
}

export function columnsMeaning({ survey }: Reading, meaning: Meaning): Profile[] {
  const names = survey.columns.map(({ heading }) => plainName(heading));
  return placesOf(meaning, names).flatMap((place) => survey.columns[place] ?? []);
}

export class Draft implements Mapping {
  readonly fields = new Map<string, Profile[]>();
  readonly clues: Mapping['clues'] = {};
  readonly columns: Column[];
  readonly free: Set<Profile>;
  /** The keys that got a column only for want of a better one. */
  readonly guesses = new Set<string>();
  readonly flows = new Map<string, Flow>();
  identity: Profile[][] = [];
  identityDate?: Profile;
  parties: Mapping['parties'] = {};
  /** The column that a usual heading names as the other party. */
  party?: Profile;
  partyAccount?: Profile;
  kind?: Profile;
  proof?: Proof;
  openSides?: [Profile, Profile];
  feesAreNegative = false;
  isTakings = false;

  constructor(
    readonly reading: Reading,
    readonly table: Table,
  ) {
    this.columns = writableColumns(table);
    this.free = new Set(reading.survey.columns);
  }

  get amount(): Profile | undefined {
    return (this.fields.get('gross_amount') ?? this.fields.get('net_amount'))?.[0];
  }

  get hasAmount(): boolean {
    return Boolean(this.amount ?? this.clues.debit ?? this.clues.credit);
  }

  has(key: string): boolean {
    return this.columns.some((column) => column.key === key);
  }

  /** The unmapped columns that pass. */
  where(test: (profile: Profile) => unknown): Profile[] {
    return [...this.free].filter(test);
  }

  cellsOf({ place }: Profile): string[] {
    return this.reading.survey.sample.map(({ cells }) => cells[place] ?? '');
  }

  /** The unmapped columns with this meaning, best first. An empty column comes after any that has values. */
  meaning(meaning: Meaning): Profile[] {
    const found = columnsMeaning(this.reading, meaning).filter((profile) => this.free.has(profile));
    return found.toSorted((a, b) => Number(b.filled > 0) - Number(a.filled > 0));
  }

  /** Gives a column that has no source yet the first of `profiles`. */
  fill(key: string | undefined, [profile]: (Profile | undefined)[]): void {
    if (key && profile && !this.fields.has(key)) this.append(key, profile);
  }

  guess(key: string, profiles: Profile[]): void {
    if (!this.fields.has(key) && profiles.length > 0) this.guesses.add(key);
    this.fill(key, profiles);
  }

  withdrawGuess(key: string): Profile | undefined {
    const [profile] = (this.guesses.has(key) && this.fields.get(key)) || [];
    if (!profile) return undefined;
    this.fields.delete(key);
    this.free.add(profile);
    return profile;
  }

  append(key: string, profile: Profile): void {
    if (!this.has(key)) return;
    this.fields.set(key, [...(this.fields.get(key) ?? []), profile]);
    this.free.delete(profile);
  }

  clue(clue: Clue, [profile]: (Profile | undefined)[]): void {
    if (!profile || this.clues[clue]) return;
    this.clues[clue] = profile;
    this.free.delete(profile);
  }

  takeGiven(): void {
    const { survey, options } = this.reading;
    const clues: readonly Clue[] = isMoneyTable(this.table) ? CLUES : [];
    for (const [heading, target] of Object.entries(options.map ?? {})) {
      const profile =
        survey.columns.find((each) => each.heading === heading) ??
        survey.columns.find((each) => plainName(each.heading) === plainName(heading));
      if (!profile) {
        const headings = survey.columns.map((each) => each.heading).join(', ');
        throw new Refusal('invalid', `The file has no column "${heading}". It has: ${headings}.`);
      }
      this.free.delete(profile);
      const column =
        this.columns.find(({ key }) => key === target) ?? this.columns.find((each) => isCalled(each, target));
      // One map serves both money tables, of which only one has a vendor.
      const clue = clues.find((each) => each === (target === 'vendor' ? 'party' : target));
      if (column && column.type !== 'text' && this.fields.has(column.key)) {
        throw new Refusal('invalid', `Only one column of the file can go into ${column.key}.`);
      }
      if (column) this.append(column.key, profile);
      else if (clue) this.clue(clue, [profile]);
      else if (target !== '') {
        const known = [...this.columns.map(({ key }) => key), ...clues].join(', ');
        throw new Refusal('invalid', `"${target}" cannot be set in ${this.table.key}. These can: ${known}.`);
      }
    }
  }

  takeNamesakes(): void {
    // Beside a fee, "net" is what the payment service passed on, and has nothing to do with tax.
    const hasFee = columnsMeaning(this.reading, 'fee').length > 0;
    const hasSides = Boolean(this.clues.debit ?? this.clues.credit);
    for (const column of this.columns) {
      if (isMoneyTable(this.table) && hasFee && column.key === 'net_amount') continue;
      // A bank's "Account" holds its own number or name for it, and is part of a line's fingerprint.
      const isAccount = isMoneyTable(this.table) && column.key === 'money_account';
      if (isAccount)
        this.fill(
          column.key,
          this.where(({ heading }) => heading === column.key),
        );
      if (isAccount) continue;
      if (hasSides && column.key === 'gross_amount') continue;
      this.fill(
        column.key,
        [...this.free].filter(({ heading }) => heading === column.label || isCalled(column, heading)),
      );
    }
  }
}

function isCalled({ key, label }: Pick<Column, 'key' | 'label'>, text: string): boolean {
  const squeeze = (name: string): string => plainName(name).replaceAll(' ', '');
  const names = [key, ...spellingsOf(label)];
  return squeeze(text) !== '' && names.some((name) => squeeze(name) === squeeze(text));
}
