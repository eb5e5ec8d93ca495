// Which column of a file goes into which column of a table.

import { say, spellingsOf } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { writableColumns } from '../../../core/tables/access.js';
import { isNumeric, isTemporal } from '../../../core/tables/column-types.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Column, Table } from '../../../core/tables/table.js';
import { isMoneyTable } from '../../money/index.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import type { Reading } from './formats.js';
import type { Profile } from './survey.js';
import { CONTINUED, flowNamed, type Meaning, placesOf, plainName } from './vocabulary.js';

/** Columns of a statement that are not stored, but decide how a line is read. `--map` can name them. */
const CLUES = ['debit', 'credit', 'direction', 'refunded', 'status', 'id', 'account'] as const;
export type Clue = (typeof CLUES)[number];

/** Shorter ids tend to be row numbers, which differ from one export to the next. */
const MIN_ID_LENGTH = 8;

export interface Mapping {
  /** By the key of a table's column. Several texts are joined. */
  fields: Map<string, Profile[]>;
  clues: Partial<Record<Clue, Profile>>;
}

export function columnsMeaning({ survey }: Reading, meaning: Meaning): Profile[] {
  const names = survey.columns.map(({ heading }) => plainName(heading));
  return placesOf(meaning, names).flatMap((place) => survey.columns[place] ?? []);
}

/** Maps by the user's options, then by equal names, then by usual headings. Required columns may stay unmapped. */
export function draftMapping(reading: Reading, table: Table): Mapping {
  const draft = new Draft(reading, table);
  draft.takeGiven();
  draft.takeNamesakes();
  if (isMoneyTable(table)) takeStatement(draft);
  else takeSynonyms(draft);
  return draft;
}

export function mapColumns(reading: Reading, table: Table): Mapping {
  const mapping = draftMapping(reading, table);
  const { locale, survey, options } = reading;
  const used = usedColumns(mapping);
  const free = survey.columns.filter((each) => each.filled > 0 && !used.has(each));
  const missing = writableColumns(table).find((column) => isMissing(table, mapping, column));
  const headings = survey.columns.map(({ heading }) => heading).join(', ');
  const blanks = { table: say(locale, table.label), column: say(locale, missing?.label ?? ''), headings };
  if (missing) {
    const answers = free
      .filter((each) => suits(each, missing))
      .map(({ heading, example }) => ({
        title: heading,
        description: oneLine(example, 60),
        options: { map: { [heading]: missing.key } },
      }));
    if (answers.length > 0) throw new Question<Options>(say(locale, TEXTS.questions.whichColumn, blanks), answers);
    throw new Refusal('invalid', say(locale, TEXTS.refusals.noColumn, blanks));
  }
  if (used.size === 0) throw new Refusal('invalid', say(locale, TEXTS.refusals.nothingFits, blanks));

  // Dating every line today would be a guess while the file has dates.
  const date = writableColumns(table).find(({ key }) => key === table.dateColumn && !mapping.fields.has(key));
  const dated = free.filter(({ isDated, heading }) => isDated && options.map?.[heading] === undefined);
  if (date?.required && dated.length > 0) {
    const answers = dated.map(({ heading }) => ({ title: heading, options: { map: { [heading]: date.key } } }));
    throw new Question<Options>(
      say(locale, TEXTS.questions.whichColumn, { ...blanks, column: say(locale, date.label) }),
      answers,
    );
  }
  return mapping;
}

export function usedColumns({ fields, clues }: Mapping): Set<Profile> {
  return new Set([...[...fields.values()].flat(), ...Object.values(clues)]);
}

export function hasAmount({ fields, clues }: Mapping): boolean {
  return fields.has('gross_amount') || fields.has('net_amount') || Boolean(clues.debit ?? clues.credit);
}

function isMissing(table: Table, mapping: Mapping, { key, type, required, default: fallback }: Column): boolean {
  if (isMoneyTable(table) && type === 'money') return key === 'gross_amount' && !hasAmount(mapping);
  return Boolean(required) && fallback === undefined && key !== table.currencyColumn && !mapping.fields.has(key);
}

function suits(profile: Profile, column: Column): boolean {
  return isTemporal(column) ? profile.isDated : !isNumeric(column) || profile.isNumeric;
}

class Draft implements Mapping {
  readonly fields = new Map<string, Profile[]>();
  readonly clues: Mapping['clues'] = {};
  readonly columns: Column[];
  readonly free: Set<Profile>;

  constructor(
    readonly reading: Reading,
    readonly table: Table,
  ) {
    this.columns = writableColumns(table);
    this.free = new Set(reading.survey.columns);
  }

  /** The unmapped columns with this meaning, best first. An empty column comes after any that has values. */
  meaning(meaning: Meaning): Profile[] {
    const found = columnsMeaning(this.reading, meaning).filter((profile) => this.free.has(profile));
    return found.toSorted((a, b) => Number(b.filled > 0) - Number(a.filled > 0));
  }

  /** Gives a column that has no source yet the first of `profiles`. */
  fill(key: string | undefined, [profile]: Profile[]): void {
    if (key && profile && !this.fields.has(key)) this.append(key, profile);
  }

  append(key: string, profile: Profile): void {
    if (!this.columns.some((column) => column.key === key)) return;
    this.fields.set(key, [...(this.fields.get(key) ?? []), profile]);
    this.free.delete(profile);
  }

  clue(clue: Clue, [profile]: Profile[]): void {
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
      const clue = clues.find((each) => each === target);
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

function takeSynonyms(draft: Draft): void {
  const { table, columns } = draft;
  const only = (type: Column['type']): string | undefined => {
    const [first, second] = columns.filter((column) => column.type === type);
    return second ? undefined : first?.key;
  };
  draft.fill(table.dateColumn, draft.meaning('date'));
  draft.fill(table.currencyColumn, draft.meaning('currency'));
  draft.fill(only('money'), draft.meaning('amount'));
  draft.fill(only('phone'), draft.meaning('phone'));
  draft.fill(only('email'), draft.meaning('email'));
}

function takeStatement(draft: Draft): void {
  const where = (test: (profile: Profile) => unknown): Profile[] => [...draft.free].filter(test);
  const sole = (profiles: Profile[]): Profile[] => (profiles.length === 1 ? profiles : []);
  const figures = (meaning: Meaning): Profile[] =>
    draft.meaning(meaning).filter(({ numbers, filled }) => numbers > 0 || filled === 0);

  draft.fill('date', draft.meaning('date'));
  draft.fill('date', sole(where(({ isDated }) => isDated)));
  draft.fill('currency', draft.meaning('currency'));
  draft.fill('tax_rate', [...figures('rate'), ...figures('tax').filter(isRate)]);
  draft.fill('tax_amount', figures('tax'));
  const isTwoSided = figures('debit').length > 0 && figures('credit').length > 0;
  if (!isTwoSided && !draft.clues.debit && !draft.clues.credit)
    draft.fill(
      'gross_amount',
      figures('amount').filter((each) => !isUnitPrice(draft, each)),
    );
  preferTotal(draft, figures('amount'));
  if (isTwoSided || !draft.fields.has('gross_amount')) {
    draft.clue('debit', figures('debit'));
    draft.clue('credit', figures('credit'));
  }
  draft.clue('refunded', figures('refunded'));
  draft.clue('status', draft.meaning('status'));
  draft.clue('account', draft.meaning('account'));
  draft.clue(
    'id',
    draft.meaning('id').filter(({ characters, filled }) => characters >= filled * MIN_ID_LENGTH),
  );
  const isExplained = (profile: Profile): boolean =>
    (['balance', 'fee'] as const).some((meaning) => draft.meaning(meaning).includes(profile));
  const [amount] = sole(where((profile) => profile.isNumeric && !isExplained(profile)));
  if (!hasAmount(draft) && amount?.marks.size) draft.fill('gross_amount', [amount]);
  draft.clue(
    'direction',
    where((profile) => namesFlows(profile, draft.fields.get('gross_amount')?.[0])),
  );

  draft.fill('description', draft.meaning('description'));
  const parts = where(({ heading, filled }) => filled > 0 && CONTINUED.test(plainName(heading)));
  for (const part of parts.sort((a, b) => a.heading.localeCompare(b.heading, 'en', { numeric: true }))) {
    draft.append('description', part);
  }
  const [party] = draft.meaning('party');
  if (party) draft.append(draft.columns.some(({ key }) => key === 'vendor') ? 'vendor' : 'description', party);
  const texts = where(({ isNumeric, isDated, filled }) => filled > 0 && !isNumeric && !isDated);
  if (!party)
    draft.fill(
      'description',
      texts.toSorted((a, b) => b.characters - a.characters),
    );
}

function isUnitPrice({ reading }: Draft, { heading }: Profile): boolean {
  return /^pre|^price/.test(plainName(heading)) && columnsMeaning(reading, 'quantity').length > 0;
}

/** In "Amount, VAT, Total" the amount is net. Each line then has to add up, so a wrong guess cannot pass. */
function preferTotal(draft: Draft, others: Profile[]): void {
  const { fields, reading } = draft;
  const [amount] = fields.get('gross_amount') ?? [];
  const total = others.find(({ heading, filled }) => filled > 0 && /^(total|gross|brutto)/.test(plainName(heading)));
  const isTaxed = fields.has('tax_amount') || fields.has('tax_rate');
  const wasSaid = Object.values(reading.options.map ?? {}).includes('gross_amount');
  if (!amount || !total || !isTaxed || wasSaid || fields.has('net_amount')) return;
  if (/gross|brutto/.test(plainName(amount.heading))) return;
  fields.delete('gross_amount');
  draft.append('gross_amount', total);
  draft.append('net_amount', amount);
}

function isRate({ heading, units }: Profile): boolean {
  return heading.includes('%') || units.has('%');
}

/** Whether a column says which way each line's money went. It takes more evidence where the amounts have signs. */
function namesFlows({ distinct, heading, filled }: Profile, amount: Profile | undefined): boolean {
  // Single letters count only under a heading that announces them: a category may be "D" too.
  const isAnnounced = /typ|tipo|soll|debit|^(d ?c|c ?d|s ?h|dr ?cr|cr ?dr)$|natureza/.test(plainName(heading));
  const words = [...(distinct ?? [])].filter(([value]) => flowNamed(value) && (value.length > 1 || isAnnounced));
  const count = words.reduce((sum, [, times]) => sum + times, 0);
  // With no sign to go by, a single "Deposit" shows that the lines do not all go one way.
  if (!amount?.negatives && isAnnounced) return count > 0;
  if (!amount?.negatives || !amount.positives) return count > 0 && count >= filled / 2;
  return count === filled && new Set(words.map(([value]) => flowNamed(value))).size === 2;
}
