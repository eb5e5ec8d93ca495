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
import { typeOf } from '../../core/tables/column-types.js';
import type { BooksContext } from '../../core/tables/context.js';
import { displayValue, oneLine } from '../../core/tables/display.js';
import type { Column } from '../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import type { Findings } from './importer.js';
import type { Job } from './job.js';
import { type Match, verdictOn } from './matches.js';
import type { Options, Signs } from './options.js';
import { type Clue, usedColumns } from './reading/mapping.js';
import type { Problem, Reason } from './reading/reader.js';
import { showMapping } from './reading/show-mapping.js';
import type { Heap, Tally } from './tally.js';
import { TEXTS } from './texts.js';

const MAX_SUMMARISED = 1000;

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

/** `most` caps each list. `isBrief` leaves out how a statement was read, where its balances prove that right,
 * and once it is done all that its preview listed. */
export function describeImport(
  ctx: BooksContext,
  options: Options,
  findings: Findings,
  { most, isBrief, isDone }: { most: number; isBrief: boolean; isDone: boolean },
): string[] {
  const { tallies, jobs, statements } = findings;
  const { locale } = ctx.actor;
  const sum = (count: (tally: Tally) => number): number => tallies.reduce((total, tally) => total + count(tally), 0);
  const counted = (text: Translations, count: number): string[] =>
    count > 0 ? [say(locale, text, { count: formatNumber(count, locale) })] : [];
  const listed = <T>(heading: Translations, count: number, items: T[], describe: (item: T) => string): string[] => [
    ...counted(heading, count),
    ...items.slice(0, most).map((item) => `• ${describe(item)}`),
    ...(items.length > 0 ? counted(TEXTS.report.more, count - Math.min(most, items.length)) : []),
  ];

  const matches = tallies
    .flatMap((tally) => tally.matches)
    .filter(({ line }) => verdictOn(options, line) !== 'different');
  const waits = ({ line, isSure }: Match): boolean => Boolean(statements) && !isSure && !verdictOn(options, line);
  const isRepeat = isBrief && isDone && statements !== undefined;
  const [taken, waiting] = [isRepeat ? [] : matches.filter((match) => !waits(match)), matches.filter(waits)];
  const { problems, count } = problemsOf(tallies);
  const outside = options.transfers === 'keep-out' ? TEXTS.report.keptOut : TEXTS.report.mayBeTransfers;
  const rate = formatPercent(ctx.business.taxRate, locale);
  const hidesReading = isRepeat || (isBrief && statements?.every(({ isProven }) => isProven));
  const reading = hidesReading
    ? []
    : [
        ...new Set(jobs.flatMap((job, place) => describeMapping(job, tallies[place] as Tally))),
        ...describeUnused(jobs),
      ];
  const paragraphs = [
    [
      ...(statements ?? []).map(({ heading }) => heading),
      ...tallies
        .filter(({ added }) => !statements || added.count > 0)
        .map((tally) => describeAdded(locale, tally, jobs[0]?.isNew, !statements)),
      ...(statements ?? []).flatMap(({ largest }) => largest),
      ...counted(
        TEXTS.report.toReview,
        (statements ?? []).reduce((total, { summary }) => total + summary.to_review, 0),
      ),
      ...counted(
        TEXTS.report.known,
        sum(({ known }) => known),
      ),
      ...counted(
        TEXTS.report.leftToAdmin,
        sum(({ leftToAdmin }) => leftToAdmin),
      ),
      ...listed(
        TEXTS.report.matched,
        sum(({ matched }) => matched),
        taken,
        (match) => describeMatch(locale, match),
      ),
      ...listed(TEXTS.report.waiting, waiting.length, waiting, (match) => describeMatch(locale, match)),
      ...(options.transfers === 'count'
        ? []
        : counted(
            outside,
            sum(({ outsideProfit }) => outsideProfit.count),
          )),
      ...(tallies.some(({ assumesTax }) => assumesTax) ? [say(locale, TEXTS.report.taxAssumed, { rate })] : []),
      ...describeOmissions(locale, tallies),
      ...listed(
        TEXTS.report.badLines,
        count,
        problems,
        ({ line, problem }) => `${say(locale, TEXTS.report.line, { line })}: ${problem}`,
      ),
    ],
    reading,
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, place) => (place > 0 ? ['', ...lines] : lines));
}

export function describeMatch(locale: string, { line, words, amount, currency, date, name }: Match): string {
  const parts = [oneLine(words, 30), formatMoney(amount, currency, locale), formatDate(date, locale)];
  return `${say(locale, TEXTS.report.line, { line })}: ${parts.filter(Boolean).join(', ')} = ${name}`;
}

/** The findings as data, for a program. */
export function summarise({ tallies, statements }: Findings): object {
  const tables = tallies.map(({ table, added, known, leftToAdmin, matched, omitted }) => ({
    table: table.key,
    added: added.count,
    totals: Object.fromEntries([...added.totals].map(([currency, total]) => [currency, total.toFixed()])),
    already_imported: known,
    ...(leftToAdmin > 0 && { left_to_admin: leftToAdmin }),
    matched,
    left_out: Object.fromEntries([...omitted].map(([reason, { count }]) => [reason, count])),
  }));
  const { problems, count } = problemsOf(tallies);
  const matches = tallies
    .flatMap((tally) => tally.matches)
    .slice(0, MAX_SUMMARISED)
    .map(({ line, name, isSure }) => ({ line, match: name, sure: isSure }));
  const ofStatements = statements && { matches, statements: statements.map(({ summary }) => summary) };
  return { tables, bad_lines: count, problems, ...ofStatements };
}

/** A line that cannot be read at all is found once for each table. */
function problemsOf(tallies: Tally[]): { problems: Problem[]; count: number } {
  const byLine = new Map(tallies.flatMap((tally) => tally.problems.map((each) => [each.line, each] as const)));
  const count = Math.max(byLine.size, ...tallies.map((tally) => tally.problemCount));
  return { problems: [...byLine.values()].sort((a, b) => a.line - b.line), count };
}

function describeAdded(locale: string, { table, added, period }: Tally, isNew = false, withDays = true): string {
  const parts = [say(locale, TEXTS.report.added, { count: added.count })];
  if (added.count > 0) parts.push(...totalsOf(locale, added));
  if (added.count > 0 && period && withDays) parts.push(formatDateRange(period.first, period.last, locale));
  const name = say(locale, table.label);
  return `*${isNew ? `${say(locale, TEXTS.preview.newTable)}: ${name}` : name}* – ${parts.join(' · ')}`;
}

function describeOmissions(locale: string, tallies: Tally[]): string[] {
  const [tally] = tallies as [Tally];
  // With two tables, each takes what the other leaves.
  const omitted = [...tally.omitted].filter(([reason]) => tallies.length === 1 || !['in', 'out'].includes(reason));
  return omitted.map(([reason, heap]) => {
    const lines = say(locale, TEXTS.report.line, {
      line: heap.lines.join(', ') + (heap.count > heap.lines.length ? ', …' : ''),
    });
    const details = heap.totals.size > 0 ? totalsOf(locale, heap) : heap.lines.length > 0 ? [lines] : [];
    const blanks = { what: say(locale, REASONS[reason]), count: formatNumber(heap.count, locale) };
    return [say(locale, TEXTS.report.leftOut, blanks), ...details].join(' · ');
  });
}

function describeMapping({ table, reading, reader, ctx, isNew }: Job, tally: Tally): string[] {
  const { locale } = reading;
  const { fields, clues } = reader.mapping;
  const asNamed: string[] = [];
  const pair = (heading: string, label: string, suffix = ''): string[] => {
    const shown = showMapping(heading, label);
    if (shown === label) asNamed.push(label + suffix);
    return shown === label ? [] : [shown + suffix];
  };
  const columns = writableColumns(table).flatMap((column) => {
    const headings = fields.get(column.key)?.map(({ heading }) => heading);
    const label = say(locale, column.label);
    if (headings) return pair(headings.join(' + '), label, isNew ? ` (${typeName(locale, column)})` : '');
    const isToday = column.default === 'today' && tally.period;
    return isToday ? `${label}: ${displayValue(column, isToday.first, ctx.actor)}` : [];
  });
  const hints = Object.entries(CLUE_NAMES).flatMap(([clue, name]) => {
    const profile = clues[clue as Clue];
    return profile ? pair(profile.heading, say(locale, name)) : [];
  });
  const rule = reader.signs && SIGN_RULES[reader.signs];
  const unfit = [...tally.unfit].map(([{ heading }, { cell }]) =>
    say(locale, TEXTS.report.unfit, { column: heading, value: oneLine(cell, 30) }),
  );
  const named = asNamed.length > 0 ? [say(locale, TEXTS.report.columns, { headings: asNamed.join(', ') })] : [];
  return [...named, ...columns, ...hints, ...(rule ? [say(locale, rule)] : []), ...unfit];
}

function typeName(locale: string, column: Column): string {
  return say(locale, column.type === 'choice' ? CORE_TEXTS.definitions.choice : typeOf(column).label);
}

function describeUnused(jobs: Job[]): string[] {
  const [job] = jobs;
  if (!job) return [];
  const { survey, locale } = job.reading;
  const stored = jobs.flatMap(({ reader }) => {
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
