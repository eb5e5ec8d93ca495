// The money of one line of an expense or revenue file: how much, and whether it belongs in the table.

import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import type { Row, Table } from '../../../core/tables/table.js';
import type { Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import { type Amount, amountReader, BadLine, badCell } from './cells.js';
import { flowBySide, flowBySign, flowInto, minusSideOf } from './direction.js';
import type { Mapping } from './draft.js';
import type { Reading } from './formats.js';
import type { Flow } from './numbers.js';
import type { Profile } from './survey.js';
import { flowNamed } from './vocabulary.js';

export interface Movement {
  /** Without a sign, unless the file's amounts are taken as they are. */
  amount: string;
  flow: Flow;
  unit: string;
}

type MovementReader = (cells: string[]) => Movement;

export function movementReader(reading: Reading, table: Table, mapping: Mapping, signs?: Signs): MovementReader {
  const { debit, credit, direction, refunded } = mapping.clues;
  const profile = mapping.amount;
  if (!profile || (!signs && (debit || credit))) return sidesReader(reading, debit, credit);
  const [readAmount, readRefund] = [optionalAmount(reading, profile), optionalAmount(reading, refunded)];
  const flowOf = (word: string): Flow | undefined => mapping.flows.get(word) ?? flowNamed(word);
  const signsOf = (side: Flow): Pick<Profile, 'positives' | 'negatives'> => {
    const values = profile.series.filter(
      (_, index) => direction && flowOf(reading.survey.sample[index]?.cells[direction.place] ?? '') === side,
    );
    const count = (sign: number): number => values.filter((value) => Math.sign(value ?? 0) === sign).length;
    return { positives: count(1), negatives: count(-1) };
  };
  const minusSide = minusSideOf({ in: signsOf('in'), out: signsOf('out') });
  return (cells) => {
    const figure = readAmount(cells);
    if (!figure) throw badCell(reading, profile, '', TEXTS.badLines.isEmpty);
    const refund = readRefund(cells)?.size;
    const size = refund ? new Exact(figure.size).minus(refund).toFixed() : figure.size;
    const { unit } = figure;
    if (signs === 'as-is') return { amount: figure.negative ? negate(size) : size, flow: flowInto(table), unit };
    if (signs || !direction) return { amount: size, flow: flowBySign(figure, signs ?? 'minus-out'), unit };
    const word = cells[direction.place] ?? '';
    const flow = flowOf(word);
    if (!flow) throw badCell(reading, direction, word, word ? TEXTS.badLines.noFit : TEXTS.badLines.isEmpty);
    // Only a minus can turn a line around: where minus is the rule for debits, some exports still leave it off.
    return { amount: size, flow: figure.negative ? flowBySide(figure, flow, minusSide) : flow, unit };
  };
}

/** What a payment service kept from a line's money, or gave back. */
export function feeReader(
  reading: Reading,
  { clues, feesAreNegative }: Mapping,
): (cells: string[]) => Movement | undefined {
  const read = optionalAmount(reading, clues.fee);
  return (cells) => {
    const fee = read(cells);
    if (!fee || Number(fee.size) === 0) return undefined;
    return { amount: fee.size, flow: fee.negative === feesAreNegative ? 'out' : 'in', unit: fee.unit };
  };
}

/** Net and tax take the sign of the amount, whichever they have in the file. */
export function withAmount(given: Row, key: string, amount: string): Row {
  for (const part of ['net_amount', 'tax_amount']) {
    const size = given[part]?.toString().replace('-', '');
    if (size) given[part] = amount.startsWith('-') ? negate(size) : size;
  }
  return Object.assign(given, { [key]: amount });
}

function sidesReader(reading: Reading, debit?: Profile, credit?: Profile): MovementReader {
  const sides = (
    [
      [debit, 'out'],
      [credit, 'in'],
    ] as const
  ).flatMap(([profile, side]) => (profile ? { profile, side, read: optionalAmount(reading, profile) } : []));
  const minusSide = minusSideOf({ out: debit, in: credit });
  const column = sides.map(({ profile }) => profile.heading).join(' / ');
  return (cells) => {
    const movements = sides.flatMap(({ side, read }): Movement[] => {
      const figure = read(cells);
      return figure ? [{ amount: figure.size, flow: flowBySide(figure, side, minusSide), unit: figure.unit }] : [];
    });
    const [moved = movements[0], other] = movements.filter(({ amount }) => Number(amount) !== 0);
    if (other || !moved)
      throw new BadLine(say(reading.locale, other ? TEXTS.badLines.bothSides : TEXTS.badLines.isEmpty, { column }));
    return moved;
  };
}

function optionalAmount(reading: Reading, profile?: Profile): (cells: string[]) => Amount | undefined {
  if (!profile) return () => undefined;
  const read = amountReader(reading, profile);
  return (cells) => {
    const cell = cells[profile.place];
    // A spreadsheet's accounting format shows nothing as a dash.
    return cell && !/^[$€£]?\s*[-–]+$/.test(cell) ? read(cell) : undefined;
  };
}

function negate(size: string): string {
  return new Exact(size).negated().toFixed();
}
