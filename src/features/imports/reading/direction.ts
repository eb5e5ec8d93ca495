// Which way each line's money went. Expense takes what went out, and revenue what came in.

import { say, type Translations } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import type { Table } from '../../../core/tables/table.js';
import { type Options, SIGNS, type Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import type { Reading } from './formats.js';
import { columnsMeaning, type Mapping } from './mapping.js';
import type { Figure, Flow } from './numbers.js';
import type { Profile } from './survey.js';

const ANSWERS: Record<Signs, [title: Translations, description: Translations]> = {
  'minus-out': [TEXTS.signs.minusOut, TEXTS.signs.asBank],
  'minus-in': [TEXTS.signs.minusIn, TEXTS.signs.asCard],
  'as-is': [TEXTS.signs.asIs, TEXTS.signs.asList],
};

export function flowInto(table: Table): Flow {
  return table.key === 'revenue' ? 'in' : 'out';
}

export function amountColumn({ fields }: Mapping): Profile | undefined {
  return (fields.get('gross_amount') ?? fields.get('net_amount'))?.[0];
}

/** Whether the file itself tells money in from money out. */
export function isStatement(reading: Reading, mapping: Mapping): boolean {
  const { debit, credit, direction } = mapping.clues;
  const amount = amountColumn(mapping);
  if (debit ?? credit ?? direction) return true;
  return amount !== undefined && !isOwnExport(reading) && amount.negatives + amount.flows.in + amount.flows.out > 0;
}

/** What a sign means in a file that has one column of amounts. Undefined when other columns say which way. */
export function settleSigns(reading: Reading, table: Table, mapping: Mapping): Signs | undefined {
  const { debit, credit, direction, refunded } = mapping.clues;
  const amount = amountColumn(mapping);
  if (reading.options.signs === 'as-is' && amount) return 'as-is';
  if (debit ?? credit ?? direction) return undefined;
  if (reading.options.signs || !amount) return reading.options.signs;
  if (isOwnExport(reading)) return 'as-is';

  const { positives, negatives, flows, heading } = amount;
  const ask = (text: Translations): never => {
    const answers = SIGNS.map((signs) => {
      const [title = '', description] = ANSWERS[signs].map((each) => say(reading.locale, each));
      return { title, description, options: { signs } };
    });
    throw new Question<Options>(say(reading.locale, text, { column: heading, positives, negatives }), answers);
  };
  const hasBalance = columnsMeaning(reading, 'balance').length > 0;
  if (negatives > 0 && columnsMeaning(reading, 'journal').length > 0) return ask(TEXTS.signs.journal);
  // Where only one side is marked, the unmarked amounts are the other.
  if (flows.in > 0 && negatives === 0) return 'minus-in';
  if (flows.in + flows.out > 0) return 'minus-out';
  if (refunded && negatives === 0 && flowInto(table) === 'out') return ask(TEXTS.signs.takings);
  if (negatives === 0) return hasBalance ? ask(TEXTS.signs.which) : 'as-is';
  // A few negative amounts among expenses may be refunds, or the payments on a credit card.
  return hasBalance || flowInto(table) === 'in' || positives <= 2 * negatives ? 'minus-out' : ask(TEXTS.signs.which);
}

export function flowBySign({ flow, negative }: Figure, signs: Signs): Flow {
  return flow ?? (negative === (signs === 'minus-out') ? 'out' : 'in');
}

/** Some banks write every debit with a minus. An amount with the rarer sign is then a reversal. */
export function flowBySide(
  { negative }: Figure,
  { positives, negatives }: Pick<Profile, 'positives' | 'negatives'>,
  side: Flow,
): Flow {
  const isReversal = negative !== (side === 'out' && negatives > positives);
  return isReversal === (side === 'in') ? 'out' : 'in';
}

/** Kontor's own export names the table's columns, and has a minus only for a refund. */
function isOwnExport({ sheet }: Reading): boolean {
  return sheet.headings.includes('gross_amount');
}
