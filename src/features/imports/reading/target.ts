// Which table a file goes into: the one that was named, the one that it plainly fits, or a new one.

import { say, spellingsOf } from '../../../core/i18n/translate.js';
import { type Answer, Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { readableTables, rowScopeOf, writableTable } from '../../../core/tables/access.js';
import type { ColumnType } from '../../../core/tables/column-types.js';
import type { NewColumn } from '../../../core/tables/columns.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { keyOf } from '../../../core/tables/rows.js';
import type { Table } from '../../../core/tables/table.js';
import { hasLinesOrIsOne } from '../../../core/tables/table.js';
import type { NewTable } from '../../../core/tables/tables.js';
import { isMoneyTable } from '../../money/index.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import { isStatement } from './direction.js';
import type { Mapping } from './draft.js';
import { columnsMeaning } from './draft.js';
import type { Reading } from './formats.js';
import { draftMapping, mapHeadings, usedColumns } from './mapping.js';
import type { Profile } from './survey.js';
import { plainName } from './vocabulary.js';

const MAX_TABLES_OFFERED = 7;
/** The share of a file's columns that a table must have for the file to be plainly its own. */
const PLAIN_FIT = 0.6;
const MONEY_KEYS = ['gross_amount', 'debit', 'credit', 'direction'];

export function importableTable({ catalog, actor }: BooksContext, key: string): Table {
  const table = writableTable(catalog, actor, key);
  keyOf(table);
  if (!hasLinesOrIsOne(catalog, table)) return table;
  throw Refusal.plain(
    'invalid',
    say(actor.locale, TEXTS.refusals.notImportable, { table: say(actor.locale, table.label) }),
  );
}

/** What a caption says: the tables it names, and any lines such as "Paid to = vendor". */
export function readCaption(ctx: BooksContext, caption: string): Options {
  const lines = caption.split('\n').map((line) => line.split(/\s*=\s*/).map((part) => part.trim()));
  const map = Object.fromEntries(lines.filter((parts) => parts.length === 2));
  const words = ` ${plainName(lines.filter((parts) => parts.length !== 2).join(' '))} `;
  if (Object.values(TEXTS.preview.newTable).some((name) => words.includes(` ${plainName(name)} `)))
    return { map, into: [] };
  const named = openTables(ctx).filter(({ key, label }) =>
    [key, ...spellingsOf(label)].some((name) =>
      ['', 's', 'es', 'n', 'en'].some((plural) => words.includes(` ${plainName(name)}${plural} `)),
    ),
  );
  const isClear = named.length === 1 || (named.length === 2 && named.every(isMoneyTable));
  return { map, ...(isClear && { into: named.map(({ key }) => key) }) };
}

export function chooseTables(ctx: BooksContext, reading: Reading): Table[] {
  const { options, survey, locale } = reading;
  if (options.into?.length) return [...new Set(options.into)].map((key) => importableTable(ctx, key));

  const unmapped = { ...reading, options: { ...options, map: {} } };
  const filled = survey.columns.filter((column) => column.filled > 0).length;
  const drafts = openTables(ctx).map((table) => {
    const mapping = mapHeadings(unmapped, table);
    const used = [...usedColumns(mapping)].filter((column) => column.filled > 0).length;
    return { table, fit: isMoneyTable(table) && !mapping.hasAmount ? 0 : used / filled };
  });
  const ranked = drafts.toSorted((a, b) => b.fit - a.fit);
  // An answer about the amounts can make a statement of the file. The rest of a map may be meant for another table.
  const map = Object.entries(options.map ?? {}).filter(([, key]) => MONEY_KEYS.includes(key));
  const answered = { ...reading, options: { ...options, map: Object.fromEntries(map) } };
  const money = drafts.filter(
    ({ table }) =>
      isMoneyTable(table) && options.signs !== 'as-is' && isStatement(reading, draftMapping(answered, table)),
  );
  const isJournal = columnsMeaning(reading, 'journal').length > 0;
  if (options.otherwise && !options.into) {
    const [first] = money;
    const isFromBank = first && !isJournal && !isList(reading, draftMapping(answered, first.table));
    return isFromBank ? money.map(({ table }) => table) : [importableTable(ctx, options.otherwise)];
  }
  const [best, second] = ranked;
  if (!options.into && best) {
    const isPlain = best.fit >= PLAIN_FIT && best.fit > (second?.fit ?? 0) && !isMoneyTable(best.table);
    if (isPlain && (money.length === 0 || best.fit === 1)) return [best.table];
    if (money.length > 0 && !isJournal) return money.map(({ table }) => table);
  }

  const answer = (tables: Table[]): Answer<Options> => ({
    title: tables.map(({ label }) => say(locale, label)).join(' + '),
    options: { into: tables.map(({ key }) => key), create: undefined },
  });
  const answers = [
    ...(money.length === 2 ? [answer(money.map(({ table }) => table))] : []),
    ...ranked.slice(0, MAX_TABLES_OFFERED).map(({ table }) => answer([table])),
  ];
  if (ctx.actor.role === 'admin') {
    const create = oneLine(reading.sheet.name.replace(/\.\w+$/, '').replace(/_+/g, ' '), 50) || 'Import';
    answers.push({ title: say(locale, TEXTS.preview.newTable), description: create, options: { create } });
  }
  if (answers.length === 0) throw Refusal.plain('forbidden', say(locale, TEXTS.refusals.noTable));
  throw new Question<Options>(
    say(locale, TEXTS.questions.whichTable, { file: oneLine(reading.sheet.name, 60) }),
    answers,
  );
}

/** A list of expenses has minus signs too, for its refunds. Unlike a statement it has few of them, and no balance. */
function isList(reading: Reading, { amount, clues }: Mapping): boolean {
  if (!amount || clues.direction || columnsMeaning(reading, 'balance').length > 0) return false;
  return amount.negatives < amount.positives;
}

/** A column gets a type only if every one of its values has it, so that a new table refuses no line. */
export function designTable(reading: Reading, label: string): NewTable {
  const money = (['amount', 'debit', 'credit', 'balance', 'fee'] as const).flatMap((meaning) =>
    columnsMeaning(reading, meaning),
  );
  const columns = reading.survey.columns
    .filter(({ filled }) => filled > 0)
    .map((profile): NewColumn => ({ label: profile.heading, type: typeOf(profile, money.includes(profile)) }));
  const hasMoney = columns.some(({ type }) => type === 'money');
  const [currency] = hasMoney ? columnsMeaning(reading, 'currency') : [];
  return { label, description: '', columns: columns.filter((column) => column.label !== currency?.heading) };
}

function typeOf(profile: Profile, soundsLikeMoney: boolean): ColumnType {
  const { filled, dates, numbers, hasTime, hasCodes, marks, units, doubtfulNumber, distinct, finest } = profile;
  if (dates === filled) return hasTime ? 'timestamp' : 'date';
  if (distinct && [...distinct.keys()].every((cell) => /^(true|false|yes|no)$/i.test(cell))) return 'boolean';
  if (numbers < filled || hasCodes || units.has('%')) return 'text';
  const isFractional = marks.size > 0 || doubtfulNumber !== undefined;
  if (units.size > 0 || (soundsLikeMoney && isFractional && finest <= 2)) return 'money';
  return isFractional || finest > 0 ? 'decimal' : 'integer';
}

function openTables({ catalog, actor }: BooksContext): Table[] {
  return readableTables(catalog, actor).filter(
    (table) =>
      rowScopeOf(actor, table, 'write') !== 'none' && table.primaryKey.length === 1 && !hasLinesOrIsOne(catalog, table),
  );
}
