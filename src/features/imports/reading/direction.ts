// Which way each line's money went. Expense takes what went out, and revenue what came in.

import { say, type Translations } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import type { Table } from '../../../core/tables/table.js';
import { type Options, SIGNS, type Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import { columnsMeaning, type Mapping } from './draft.js';
import type { Reading } from './formats.js';
import { CARD_CREDIT, CARD_PAYMENT, DEPOSIT, hints } from './hints.js';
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

/** Whether the file itself tells money in from money out. */
export function isStatement(reading: Reading, mapping: Mapping): boolean {
  const { amount, clues, openSides, isTakings } = mapping;
  if (clues.debit ?? clues.credit ?? clues.direction ?? openSides) return true;
  if (!amount)
    return mapping.fields.has('date') && reading.survey.columns.some((each) => each.isNumeric && each.isSigned);
  return (
    !isOwnExport(reading) && (amount.isSigned || (isTakings && clues.fee !== undefined) || isSavings(reading, mapping))
  );
}

/**
 * Whether unsigned amounts all came in, because each raises the balance. A card's debt and a
 * list's running total rise too, so most lines must also be worded as deposits.
 */
function isSavings({ survey: { sample } }: Reading, { amount, proof }: Mapping): boolean {
  if (!amount || amount.isSigned || !proof || hints(proof.balance, 'runningTotal')) return false;
  if (!hints(proof.balance, 'balance') || proof.moves.some(({ change }) => change < 0)) return false;
  // Equal amounts fit a falling balance as well, read from the other end.
  if (new Set(amount.series).size < 2) return false;
  return sample.filter(({ cells }) => DEPOSIT.test(cells.join(' '))).length * 2 > sample.length;
}

/** What a sign means in a file that has one column of amounts. Undefined when other columns say which way. */
export function settleSigns(reading: Reading, table: Table, mapping: Mapping): Signs | undefined {
  const { options, remembered, locale } = reading;
  const { amount, clues, proof } = mapping;
  if (options.signs === 'as-is' && amount) return 'as-is';
  if (clues.debit ?? clues.credit ?? clues.direction) return undefined;
  if (!amount) return options.signs;
  const fall = proof?.moves.find(({ change }) => change < 0);
  if (!amount.isSigned && !clues.fee && fall && proof?.moves.some(({ change }) => change > 0)) {
    throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noDirection, { column: proof.balance.heading }));
  }
  if (options.signs) return options.signs;
  if (isOwnExport(reading)) return 'as-is';

  const { positives, negatives, flows, heading } = amount;
  const ask = (text: Translations): never => {
    const answers = SIGNS.map((signs) => {
      const [title = '', description] = ANSWERS[signs].map((each) => say(locale, each));
      return { title, description, options: { signs } };
    });
    throw new Question<Options>(say(locale, text, { column: heading, positives, negatives }), answers);
  };
  if (negatives > 0 && columnsMeaning(reading, 'journal').length > 0) return ask(TEXTS.signs.journal);
  // Where only one side is marked, the unmarked amounts are the other.
  if (flows.in > 0 && negatives === 0) return 'minus-in';
  if (flows.in + flows.out > 0) return 'minus-out';
  if (negatives === 0) {
    const isAlone = options.into?.length === 1;
    if (mapping.isTakings && flowInto(table) === 'out' && (isAlone || !clues.fee)) return ask(TEXTS.signs.takings);
    if (mapping.isTakings && clues.fee) return 'minus-out';
    if (isSavings(reading, mapping) && remembered?.signs !== 'minus-in') return 'minus-out';
    return columnsMeaning(reading, 'balance').length > 0 ? ask(TEXTS.signs.which) : 'as-is';
  }

  const card = cardEvidence(reading, amount);
  if (card === 'minus-in' || card === 'minus-out') return card;
  const isAccount = mapping.isTakings || (clues.balance && !hints(clues.balance, 'runningTotal'));
  // A few negative amounts among expenses may be refunds, or the payments on a credit card.
  const isLikeBank = !card && (isAccount || flowInto(table) === 'in' || positives <= 2 * negatives);
  // Two accounts may export the same headings, so an earlier answer is not taken against what this file suggests.
  const earlier = remembered?.signs;
  if (isLikeBank) return earlier && earlier !== 'minus-out' ? ask(TEXTS.signs.which) : 'minus-out';
  return earlier && !(card && earlier === 'minus-out') ? earlier : ask(TEXTS.signs.which);
}

/** A card's issuer thanks for a payment, whose sign is then that of money in. Refunds alone only raise a doubt. */
function cardEvidence({ survey }: Reading, { series, positives, negatives }: Profile): Signs | 'doubt' | undefined {
  const wordsOf = (sign: number): string[] =>
    survey.sample.flatMap(({ cells }, index) => (Math.sign(series[index] ?? 0) === sign ? cells.join(' ') : []));
  const [plus, minus] = [wordsOf(1), wordsOf(-1)];
  const [thanksPlus, thanksMinus] = [plus, minus].map((lines) => lines.some((words) => CARD_PAYMENT.test(words)));
  if (thanksPlus) return thanksMinus ? undefined : 'minus-out';
  const areCredits = minus.length > 0 && minus.every((words) => CARD_PAYMENT.test(words) || CARD_CREDIT.test(words));
  if (thanksMinus && areCredits) return 'minus-in';
  return (thanksMinus || areCredits) && positives >= negatives ? 'doubt' : undefined;
}

export function flowBySign({ flow, negative }: Figure, signs: Signs): Flow {
  return flow ?? (negative === (signs === 'minus-out') ? 'out' : 'in');
}

/** Some banks write one side with a minus. An amount with the other sign is then a reversal. */
export function flowBySide({ negative }: Figure, side: Flow, minusSide: Flow | undefined): Flow {
  const isReversal = negative !== (side === minusSide);
  return isReversal === (side === 'in') ? 'out' : 'in';
}

/** The side that is written with a minus, if one is: a bank's debits, or a card's credits. */
export function minusSideOf(
  sides: Record<Flow, Pick<Profile, 'positives' | 'negatives'> | undefined>,
): Flow | undefined {
  if (sides.out && sides.out.negatives > sides.out.positives) return 'out';
  return sides.in?.negatives && !sides.in.positives ? 'in' : undefined;
}

/** Kontor's own export names the table's columns, and has a minus only for a refund. */
function isOwnExport({ sheet }: Reading): boolean {
  return sheet.headings.includes('gross_amount');
}
