// The money of one line of an expense or revenue file: how much, and whether it belongs in the table.

import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import type { Row, Table } from '../../../core/tables/table.js';
import type { Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import { type Amount, amountReader, BadLine, badCell } from './cells.js';
import { amountColumn, flowBySide, flowBySign, flowInto } from './direction.js';
import type { Reading } from './formats.js';
import type { Mapping } from './mapping.js';
import type { Flow } from './numbers.js';
import type { Profile } from './survey.js';
import { flowNamed } from './vocabulary.js';

interface Movement {
  /** Without a sign, unless the file's amounts are taken as they are. */
  amount: string;
  flow: Flow;
  unit: string;
}

type MovementReader = (cells: string[]) => Movement;

export function movementReader(reading: Reading, table: Table, mapping: Mapping, signs?: Signs): MovementReader {
  const { debit, credit, direction, refunded } = mapping.clues;
  const profile = amountColumn(mapping);
  if (!profile || (!signs && (debit || credit))) return sidesReader(reading, debit, credit);
  const [readAmount, readRefund] = [optionalAmount(reading, profile), optionalAmount(reading, refunded)];
  const outgoing = [...(direction?.distinct ?? [])].filter(([word]) => flowNamed(word) === 'out');
  const { negatives } = profile;
  const debits = { negatives, positives: outgoing.reduce((sum, [, times]) => sum + times, 0) - negatives };
  return (cells) => {
    const figure = readAmount(cells);
    if (!figure) throw badCell(reading, profile, '', TEXTS.badLines.isEmpty);
    const refund = readRefund(cells)?.size;
    const size = refund ? new Exact(figure.size).minus(refund).toFixed() : figure.size;
    const { unit } = figure;
    if (signs === 'as-is') return { amount: figure.negative ? negate(size) : size, flow: flowInto(table), unit };
    if (signs || !direction) return { amount: size, flow: flowBySign(figure, signs ?? 'minus-out'), unit };
    const word = cells[direction.place] ?? '';
    const flow = flowNamed(word);
    if (!flow) throw badCell(reading, direction, word, word ? TEXTS.badLines.noFit : TEXTS.badLines.isEmpty);
    // Only a minus can turn a line around: where minus is the rule for debits, some exports still leave it off.
    return { amount: size, flow: figure.negative ? flowBySide(figure, debits, flow) : flow, unit };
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
  const column = sides.map(({ profile }) => profile.heading).join(' / ');
  return (cells) => {
    const movements = sides.flatMap(({ profile, side, read }): Movement[] => {
      const figure = read(cells);
      return figure ? [{ amount: figure.size, flow: flowBySide(figure, profile, side), unit: figure.unit }] : [];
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
