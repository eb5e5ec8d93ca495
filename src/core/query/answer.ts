// A result in its three forms: data for the model, a line on what was counted, and the whole of it as text.
import { formatNumber } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import { rowScopeOf } from '../tables/access.js';
import { isNumeric, isTemporal } from '../tables/column-types.js';
import { oneLine } from '../tables/display.js';
import type { Row } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import type { Cell } from './cell.js';
import type { RateKey } from './conversion.js';
import type { Ordering, Plan } from './plan.js';
import type { Grid } from './statement.js';
import { isCurrency, type Term } from './term.js';

export interface QueryResult {
  /** What the model reads. A listed record leaves out the columns that are empty. */
  data: {
    rows: Row[];
    cut?: true;
    total_rows?: number;
    note?: string;
    in_home_currency?: { currency: string; rows?: Row[] };
  };
  /** What was counted, part by part. */
  subject: string[];
  /** One short line that says which records were counted, and what came of it. */
  basis: string;
  /** The whole result as WhatsApp text. */
  rendered: string;
  /** Whether `data` holds words that someone other than the actor may have written. */
  foreignText: boolean;
  /** Exchange rates to fetch, after which the same query gives a better answer. */
  ratesDue?: RateKey[];
}

export interface Findings extends Grid {
  terms: Term[];
  /** The few terms that the basis has room for. */
  headline: Term[];
  grouped: boolean;
  /** What was counted, part by part. */
  subject: string[];
  /** The parts of `subject` that say which records count. An answer's words can hide those, so the basis has them. */
  scope: string[];
  /** What chose the rows, where only the first are shown. */
  ranking?: Ordering;
  notes: string[];
}

const MAX_CURRENCIES = 3;
const MAX_PART_CHARACTERS = 80;
const MAX_CELL_CHARACTERS = 40;

export function present(locale: string, findings: Findings): QueryResult {
  const { terms, rows, total, grouped, subject, foreignText } = findings;
  const isCut = total > rows.length;
  const notes = [...(rows.length === 0 ? ['No data: no record matches.'] : []), ...new Set(findings.notes)];
  const lines = rows.map((row) => showRow(findings, row, terms, String));
  const body = lines.length > 1 ? lines.map((line) => `• ${line}`) : [lines[0] ?? say(locale, TEXTS.answers.noData)];
  const cut = say(locale, TEXTS.answers.cut, {
    shown: formatNumber(rows.length, locale),
    count: formatNumber(total, locale),
  });
  const toData = (row: Cell[]): Row =>
    Object.fromEntries(
      terms.map(({ name }, index) => [name, row[index]?.data ?? null]).filter(([, value]) => grouped || value !== null),
    );
  return {
    data: {
      rows: rows.map(toData),
      ...(isCut && { cut: true }),
      ...((isCut || rows.length > 1) && { total_rows: total }),
      ...(notes.length > 0 && { note: notes.join(' ') }),
    },
    subject,
    basis: basisOf(locale, findings),
    rendered: [subject.join(' · '), ...body, ...(isCut ? [cut] : [])].join('\n'),
    foreignText,
  };
}

/** Table, period, filters and whose records. */
export function describeRows({ source, where, filtered, terms, grouped }: Plan): string[] {
  const { actor } = source.ctx;
  const { label, dateColumn, ownerColumn, access } = source.root.table;
  const dates = [...filtered, ...terms.filter(({ aggregate }) => aggregate)].filter(({ column }) => isTemporal(column));
  const isAllTime = grouped && dateColumn && dateColumn !== 'created_at' && dates.length === 0;
  const isOwn = source.tables().some((table) => rowScopeOf(actor, table, 'read') === 'own');
  // Whose records were counted goes without saying where all are shared.
  const isEveryones = access.member.read === 'own' && !filtered.some(({ name }) => name.split('.')[0] === ownerColumn);
  const whose = isOwn ? TEXTS.filters.yourRecords : isEveryones && TEXTS.filters.allRecords;
  return [label, isAllTime && TEXTS.periods.allTime, ...where.description, whose].flatMap((part) =>
    part ? say(actor.locale, part) : [],
  );
}

/** "Amount (total) by month". Several totals are named in each row instead. */
export function describeTotal(locale: string, terms: Term[], total: Term | undefined): string[] {
  const groups = terms.filter((term) => !term.aggregate && !isCurrency(term)).map(({ label }) => label);
  const by = groups.length > 0 && say(locale, TEXTS.answers.by, { groups: groups.join(', ') });
  const text = [total?.label, by].filter(Boolean).join(' ');
  return text ? [text] : [];
}

export function onlyTotal(terms: Term[]): Term | undefined {
  const totals = terms.filter(({ aggregate }) => aggregate);
  return totals.length === 1 ? totals[0] : undefined;
}

/** Tells the largest from the smallest, where only the first rows are shown. */
export function describeOrder(locale: string, terms: Term[], ordering: Ordering): string[] {
  const { term } = ordering;
  const isClear = term === onlyTotal(terms) || isObvious(term);
  return directionOf(locale, ordering).map((direction) => (isClear ? direction : `${term.label}: ${direction}`));
}

function directionOf(locale: string, { term, descending }: Ordering): string[] {
  if (!isNumeric(term.column) && !isTemporal(term.column)) return [];
  const [up, down] = isTemporal(term.column)
    ? [TEXTS.answers.earliest, TEXTS.answers.latest]
    : [TEXTS.answers.lowest, TEXTS.answers.highest];
  return [say(locale, descending ? down : up)];
}

function basisOf(locale: string, findings: Findings): string {
  const { scope, ranking } = findings;
  const parts = [...scope, ...(ranking ? directionOf(locale, ranking) : []), ...measureOf(findings)];
  return `${parts.map((part) => clip(part, MAX_PART_CHARACTERS)).join(' · ')} – ${summarise(locale, findings)}`;
}

/** The sum of a table's main amount is what anyone would expect, and any other total is named. */
function measureOf({ terms }: Findings): string[] {
  const total = onlyTotal(terms);
  const [field, other] = total?.fields ?? [];
  const isMain = field && !other && field.column === field.node.table.columns.find(({ type }) => type === 'money');
  return total && !(isMain && total.additive && total.column.type === 'money') ? [total.label] : [];
}

/** The result where it is one row, or one for each currency. Of a list, which the answer shows, only its length. */
export function summarise(locale: string, findings: Findings): string {
  const { rows, total, headline, terms } = findings;
  if (rows.length === 0) return say(locale, TEXTS.answers.noData);
  const currencyAt = terms.findIndex(isCurrency);
  const isList = rows.length > Math.min(new Set(rows.map((row) => row[currencyAt]?.key)).size, MAX_CURRENCIES);
  if (isList && rows.length === total) return say(locale, TEXTS.answers.found, { count: total });
  if (isList) return say(locale, TEXTS.answers.part, { shown: rows.length, count: formatNumber(total, locale) });
  return rows.map((row) => showRow(findings, row, headline, (text) => clip(text, MAX_CELL_CHARACTERS))).join('; ');
}

/** A record's values stand side by side. A group's name is followed by its totals. */
function showRow({ terms, grouped }: Findings, row: Cell[], wanted: Term[], shorten: (text: string) => string): string {
  const showsMoney = terms.some(({ column }) => column.type === 'money');
  const cells = wanted.flatMap((term) => {
    const cell = row[terms.indexOf(term)];
    const isNeedless = (showsMoney && isCurrency(term)) || (!grouped && cell?.key === null);
    return cell && !isNeedless ? { term, shown: isNumeric(term.column) ? cell.shown : shorten(cell.shown) } : [];
  });
  const labelled = ({ term, shown }: (typeof cells)[number]): string =>
    term === onlyTotal(terms) || isObvious(term) ? shown : `${term.label}: ${shown}`;
  if (!grouped)
    return (
      cells
        .map(labelled)
        .join(', ')
        .replace(/^(#\d+),/, '$1') || '–'
    );
  const name = cells.flatMap(({ term, shown }) => (term.aggregate ? [] : shown)).join(', ');
  const totals = cells.flatMap((cell) => (cell.term.aggregate ? labelled(cell) : [])).join(', ');
  return name ? `${name}${onlyTotal(terms) ? ':' : ' –'} ${totals}` : totals;
}

/** A record's own key, title and date need no label. */
function isObvious({ field }: Term): boolean {
  if (!field || field.node.via.length > 0) return false;
  const { primaryKey, titleColumn, dateColumn } = field.node.table;
  return [primaryKey.length === 1 && primaryKey[0], titleColumn, dateColumn].includes(field.column.key);
}

/** Never cuts within a number, since part of a number is another number. */
function clip(text: string, most: number): string {
  const characters = [...oneLine(text)];
  const start = characters.slice(0, most).join('');
  return characters.length <= most ? start : `${start.replace(/[\d\s.,]+$/, '')}…`;
}
