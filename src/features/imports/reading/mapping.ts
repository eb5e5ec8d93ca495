// Which column of a file goes into which column of a table, and the questions for what stays open.

import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { writableColumns } from '../../../core/tables/access.js';
import { isNumeric, isTemporal } from '../../../core/tables/column-types.js';
import { oneLine } from '../../../core/tables/display.js';
import { isDerived } from '../../../core/tables/hooks.js';
import type { Column, Table } from '../../../core/tables/table.js';
import { isMoneyTable } from '../../money/index.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import { Draft, type Mapping } from './draft.js';
import type { Reading } from './formats.js';
import { takeStatement, takeSynonyms } from './headings.js';
import { inferAccounts, inferCurrency, inferDate, inferWords } from './infer-details.js';
import { inferMoney } from './infer-money.js';
import type { Profile } from './survey.js';

export type { Clue } from './draft.js';

/** Maps by the user's options, then by equal names, then by usual headings. Required columns may stay unmapped. */
export function mapHeadings(reading: Reading, table: Table): Draft {
  const draft = new Draft(reading, table);
  draft.takeGiven();
  draft.takeNamesakes();
  if (isMoneyTable(table)) takeStatement(draft);
  else takeSynonyms(draft);
  return draft;
}

/** Goes on where the headings end, by the values of a file of money. */
export function draftMapping(reading: Reading, table: Table): Mapping {
  const draft = mapHeadings(reading, table);
  const { fields, clues } = draft;
  draft.identity = [fields.get('description'), fields.get('vendor'), clues.id, clues.account].map((each) =>
    [each ?? []].flat(),
  );
  draft.identityDate = fields.get('date')?.[0];
  if (!isMoneyTable(table)) return draft;
  draft.withdrawGuess('description');
  for (const infer of [inferDate, inferAccounts, inferMoney, inferCurrency, inferWords]) infer(draft);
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
  if (mapping.openSides) {
    const answers = [mapping.openSides, mapping.openSides.toReversed()].map(([debit, credit]) => ({
      title: debit?.heading ?? '',
      description: debit?.example,
      options: { map: { [debit?.heading ?? '']: 'debit', [credit?.heading ?? '']: 'credit' } },
    }));
    throw new Question<Options>(say(locale, TEXTS.questions.whichSide), answers);
  }
  if (missing) {
    const answers = free
      .filter((each) => suits(each, missing))
      .map(({ heading, example }) => ({
        title: heading,
        description: oneLine(example, 60),
        options: { map: { [heading]: missing.key } },
      }));
    if (answers.length > 0) throw new Question<Options>(say(locale, TEXTS.questions.whichColumn, blanks), answers);
    throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noColumn, blanks));
  }
  if (used.size === 0) throw Refusal.plain('invalid', say(locale, TEXTS.refusals.nothingFits, blanks));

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

export function usedColumns({ fields, clues }: Pick<Mapping, 'fields' | 'clues'>): Set<Profile> {
  return new Set([...[...fields.values()].flat(), ...Object.values(clues).filter(Boolean)]);
}

function isMissing(table: Table, mapping: Mapping, column: Column): boolean {
  const { key, type, required, default: fallback } = column;
  if (isMoneyTable(table) && type === 'money') return key === 'gross_amount' && !mapping.hasAmount;
  // Of a debt's amounts, any one gives the others.
  if (key === 'gross_amount' && isDerived(table, column))
    return !mapping.fields.has(key) && !mapping.fields.has('net_amount');
  return Boolean(required) && fallback === undefined && !isDerived(table, column) && !mapping.fields.has(key);
}

function suits(profile: Profile, column: Column): boolean {
  return isTemporal(column) ? profile.isDated : !isNumeric(column) || profile.isNumeric;
}
