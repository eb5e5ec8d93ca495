// A result in its three forms: data for the model, a line on what was counted, and the whole of it as text.
import { formatNumber } from '../../language/format.js';
import { say } from '../../language/phrase.js';
import { reachOf } from '../access.js';
import type { Row } from '../table.js';
import type { Cell } from './cell.js';
import type { Plan } from './plan.js';
import { PEOPLE } from './source.js';
import type { Grid } from './statement.js';
import { isCurrency, isTemporal, type Term } from './term.js';
import { TEXTS } from './texts.js';

export interface QueryResult {
  /** What the model reads. A listed record leaves out the columns that are empty. */
  data: { rows: Row[]; cut?: true; total_rows?: number; note?: string };
  /** One line that says what was counted, and what came of it. */
  basis: string;
  /** The whole result as WhatsApp text. */
  rendered: string;
  /** Whether `data` holds words that someone other than the actor may have written. */
  foreignText: boolean;
}

export interface Findings extends Grid {
  terms: Term[];
  grouped: boolean;
  subject: string;
  notes: string[];
}

const MAX_BASIS_ROWS = 3;
const MAX_BASIS_CELLS = 4;
const MAX_BASIS_CHARACTERS = 160;

export function present(locale: string, findings: Findings): QueryResult {
  const { terms, rows, total, grouped, subject, foreignText } = findings;
  const isCut = total > rows.length;
  const notes = [...(rows.length === 0 ? ['No data: no record matches.'] : []), ...new Set(findings.notes)];
  const lines = rows.map((row) => showRow(findings, row, Infinity));
  const count = formatNumber(total, locale);
  const cut = isCut ? [say(locale, TEXTS.cut, { shown: formatNumber(rows.length, locale), count })] : [];
  const body = lines.length > 1 ? lines.map((line) => `• ${line}`) : [lines[0] ?? say(locale, TEXTS.noData)];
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
    basis: `${subject} → ${summarise(locale, findings)}`,
    rendered: [subject, ...body, ...cut].join('\n'),
    foreignText,
  };
}

/** Table, period, filters and whose records, each as a part of the line on what was counted. */
export function describePlan({ source, where, having, terms, grouped, dated, owned }: Plan): string[] {
  const { actor } = source.ctx;
  const { table } = source.root;
  const groups = grouped ? terms.filter((term) => !term.aggregate && !isCurrency(term)) : [];
  const isOwn = source.tables().some((each) => each !== PEOPLE && reachOf(actor, each, 'read') === 'own');
  const isAllTime =
    grouped && table.dateColumn && !dated && !terms.some((term) => term.aggregate && isTemporal(term.column));
  return [
    say(actor.locale, table.label),
    ...(isAllTime ? [say(actor.locale, TEXTS.allTime)] : []),
    ...where.description,
    ...(groups.length > 0
      ? [say(actor.locale, TEXTS.by, { groups: groups.map(({ label }) => label).join(', ') })]
      : []),
    ...having.description,
    ...(isOwn ? [say(actor.locale, TEXTS.yourRecords)] : []),
    ...(!isOwn && table.ownerColumn && !owned ? [say(actor.locale, TEXTS.allRecords)] : []),
  ];
}

function summarise(locale: string, findings: Findings): string {
  const { rows, total } = findings;
  const lines = rows.slice(0, MAX_BASIS_ROWS).map((row) => showRow(findings, row, MAX_BASIS_CELLS));
  if (!lines[0]) return say(locale, TEXTS.noData);
  const all = lines.join('; ');
  if (total === 1 || (total === lines.length && all.length <= MAX_BASIS_CHARACTERS)) return all;
  return say(locale, TEXTS.rows, { count: formatNumber(total, locale), row: lines[0] });
}

/** A record's values stand side by side. A group's name is followed by its totals. */
function showRow({ terms, grouped }: Findings, row: Cell[], mostCells: number): string {
  const showsMoney = terms.some(({ column }, index) => column.type === 'money' && row[index]?.key !== null);
  const cells = terms.flatMap((term, index) => {
    const cell = row[index];
    const isNeedless = (showsMoney && isCurrency(term)) || (!grouped && cell?.key === null);
    return cell && !isNeedless ? [{ term, shown: cell.shown }] : [];
  });
  const labelled = ({ term, shown }: (typeof cells)[number]): string => `${term.label} ${shown}`;
  if (!grouped) {
    const isObvious = ({ term: { field } }: (typeof cells)[number]): boolean => {
      if (!field || field.node.via.length > 0) return false;
      const { primaryKey, titleColumn, dateColumn } = field.node.table;
      return [...primaryKey, titleColumn, dateColumn].includes(field.column.key);
    };
    return (
      cells
        .slice(0, mostCells)
        .map((cell) => (isObvious(cell) ? cell.shown : labelled(cell)))
        .join(', ') || '–'
    );
  }
  const name = cells.flatMap(({ term, shown }) => (term.aggregate ? [] : shown)).join(', ');
  const totals = cells
    .filter(({ term }) => term.aggregate)
    .map(labelled)
    .join(', ');
  return name ? `${name}: ${totals}` : totals;
}
