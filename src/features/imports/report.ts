// Describes an import: what goes into which table, the totals, and the lines that are left out.

import {
  formatDate,
  formatDateRange,
  formatMoney,
  formatNumber,
  formatPercent,
  isCurrency,
} from '../../core/i18n/format.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { writableColumns } from '../../core/tables/access.js';
import { displayValue, oneLine } from '../../core/tables/display.js';
import type { Finding } from './flow.js';
import { accepted } from './job.js';
import type { Match } from './matches.js';
import type { Signs } from './options.js';
import { type Clue, usedColumns } from './reading/mapping.js';
import type { Problem, Reason } from './reading/reader.js';
import type { Heap } from './tally.js';
import { TEXTS } from './texts.js';

const SIGN_RULES: Record<Signs, Translations | undefined> = {
  'minus-out': TEXTS.signs.minusOut,
  'minus-in': TEXTS.signs.minusIn,
  'as-is': undefined,
};

const CLUE_NAMES: Partial<Record<Clue, Translations>> = {
  debit: TEXTS.report.moneyOut,
  credit: TEXTS.report.moneyIn,
  direction: TEXTS.report.inOrOut,
  fee: TEXTS.report.fee,
  refunded: TEXTS.report.subtracted,
};

const REASONS: Record<Reason, Translations> = {
  in: TEXTS.report.moneyIn,
  out: TEXTS.report.moneyOut,
  summary: TEXTS.report.summaries,
  unbooked: TEXTS.report.unbooked,
  transfer: TEXTS.report.ownMovements,
  zero: TEXTS.report.zeros,
};

/** `most` caps each list. */
export function describeImport(findings: Finding[], most: number): string[] {
  const [first] = findings;
  if (!first) return [];
  const { reading, ctx } = first.job;
  const { locale, options } = reading;
  const number = (count: number): string => formatNumber(count, locale);
  const sum = (count: (tally: Finding['tally']) => number): number =>
    findings.reduce((total, { tally }) => total + count(tally), 0);
  const counted = (text: Translations, count: number): string[] =>
    count > 0 ? [say(locale, text, { count: number(count) })] : [];
  const listed = (items: string[], count: number): string[] => [
    ...items.slice(0, most).map((item) => `• ${item}`),
    ...counted(TEXTS.report.more, count - Math.min(most, items.length)),
  ];

  const matches = findings.flatMap(({ tally }) => accepted(reading, tally.matches));
  const { problems, count } = problemsOf(findings);
  const outside = options.transfers === 'keep-out' ? TEXTS.report.keptOut : TEXTS.report.mayBeTransfers;
  const rate = formatPercent(ctx.business.taxRate, locale);
  return [
    ...findings.map((finding) => describeAdded(finding)),
    ...counted(
      TEXTS.report.known,
      sum(({ known }) => known),
    ),
    ...counted(
      TEXTS.report.matched,
      sum(({ matched }) => matched),
    ),
    ...listed(
      matches.slice(0, most).map((match) => describeMatch(locale, match)),
      matches.length,
    ),
    ...(options.transfers === 'count'
      ? []
      : counted(
          outside,
          sum(({ outsideProfit }) => outsideProfit.count),
        )),
    ...(findings.some(({ tally }) => tally.assumesTax) ? [say(locale, TEXTS.report.taxAssumed, { rate })] : []),
    ...describeOmissions(findings),
    ...counted(TEXTS.report.badLines, count),
    ...listed(
      problems.map(({ line, problem }) => `${say(locale, TEXTS.report.line, { line })}: ${problem}`),
      count,
    ),
    '',
    ...new Set(findings.flatMap(describeMapping)),
    ...describeUnused(findings),
  ];
}

export function describeMatch(locale: string, { line, words, amount, currency, date, name }: Match): string {
  const parts = [oneLine(words, 30), formatMoney(amount, currency, locale), formatDate(date, locale)];
  return `${say(locale, TEXTS.report.line, { line })}: ${parts.filter(Boolean).join(', ')} = ${name}`;
}

/** The findings as data, for a program. */
export function summarise(findings: Finding[]): { tables: unknown[]; bad_lines: number; problems: Problem[] } {
  const tables = findings.map(({ job, tally: { added, known, matched, omitted } }) => ({
    table: job.table.key,
    added: added.count,
    totals: Object.fromEntries([...added.totals].map(([currency, total]) => [currency, total.toFixed()])),
    already_imported: known,
    matched,
    left_out: Object.fromEntries([...omitted].map(([reason, { count }]) => [reason, count])),
  }));
  const { problems, count } = problemsOf(findings);
  return { tables, bad_lines: count, problems };
}

/** A line that cannot be read at all is found once for each table. */
function problemsOf(findings: Finding[]): { problems: Problem[]; count: number } {
  const byLine = new Map(findings.flatMap(({ tally }) => tally.problems.map((each) => [each.line, each] as const)));
  const count = Math.max(byLine.size, ...findings.map(({ tally }) => tally.problemCount));
  return { problems: [...byLine.values()].sort((a, b) => a.line - b.line), count };
}

function describeAdded({ job: { table, reading, isNew }, tally: { added, period } }: Finding): string {
  const { locale } = reading;
  const parts = [say(locale, TEXTS.report.added, { count: added.count })];
  if (added.count > 0) parts.push(...totalsOf(locale, added));
  if (added.count > 0 && period) parts.push(formatDateRange(period.first, period.last, locale));
  const name = say(locale, table.label);
  return `*${isNew ? `${say(locale, TEXTS.preview.newTable)}: ${name}` : name}* – ${parts.join(' · ')}`;
}

function describeOmissions(findings: Finding[]): string[] {
  const [{ job, tally }] = findings as [Finding];
  const { locale } = job.reading;
  // With two tables, each takes what the other leaves.
  const omitted = [...tally.omitted].filter(([reason]) => findings.length === 1 || !['in', 'out'].includes(reason));
  return omitted.map(([reason, heap]) => {
    const lines = say(locale, TEXTS.report.line, {
      line: heap.lines.join(', ') + (heap.count > heap.lines.length ? ', …' : ''),
    });
    const details = heap.totals.size > 0 ? totalsOf(locale, heap) : [lines];
    const blanks = { what: say(locale, REASONS[reason]), count: formatNumber(heap.count, locale) };
    return [say(locale, TEXTS.report.leftOut, blanks), ...details].join(' · ');
  });
}

function describeMapping({ job: { table, reading, reader, ctx, isNew }, tally }: Finding): string[] {
  const { locale } = reading;
  const { fields, clues } = reader.mapping;
  const columns = writableColumns(table).flatMap((column) => {
    const headings = fields.get(column.key)?.map(({ heading }) => heading);
    const label = say(locale, column.label);
    if (headings) return `${headings.join(' + ')} → ${label}${isNew ? ` (${column.type})` : ''}`;
    const isToday = column.default === 'today' && tally.period;
    return isToday ? `${label}: ${displayValue(column, isToday.first, ctx.actor)}` : [];
  });
  const hints = Object.entries(CLUE_NAMES).flatMap(([clue, name]) => {
    const profile = clues[clue as Clue];
    return profile ? `${profile.heading} → ${say(locale, name)}` : [];
  });
  const rule = reader.signs && SIGN_RULES[reader.signs];
  const unfit = [...tally.unfit].map(([{ heading }, { cell }]) =>
    say(locale, TEXTS.report.unfit, { column: heading, value: oneLine(cell, 30) }),
  );
  return [...columns, ...hints, ...(rule ? [say(locale, rule)] : []), ...unfit];
}

function describeUnused(findings: Finding[]): string[] {
  const [{ job }] = findings as [Finding];
  const { survey, locale } = job.reading;
  const stored = findings.flatMap(({ job: { reader } }) => {
    const { status, id, account, ...shown } = reader.mapping.clues;
    return [...usedColumns({ ...reader.mapping, clues: shown })];
  });
  const unused = survey.columns.filter((column) => column.filled > 0 && !stored.includes(column));
  const headings = oneLine(unused.map(({ heading }) => heading).join(', '), 300);
  return headings ? [say(locale, TEXTS.report.unused, { headings })] : [];
}

function totalsOf(locale: string, { totals }: Heap): string[] {
  return [...totals].map(([currency, total]) =>
    isCurrency(currency) ? formatMoney(total.toFixed(), currency, locale) : formatNumber(total.toFixed(), locale),
  );
}
