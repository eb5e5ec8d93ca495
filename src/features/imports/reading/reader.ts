// From a line of a file to a record, by the same rules as a record that is typed.

import { reasonFor } from '../../../core/actions/results.js';
import { isCurrency } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { currenciesNamed } from '../../../core/i18n/units.js';
import { Refusal } from '../../../core/refusal.js';
import { writableColumns } from '../../../core/tables/access.js';
import { isPointer } from '../../../core/tables/column-types.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { completeRecord, defaultsOf, withoutNulls } from '../../../core/tables/records.js';
import { type Column, liveOptions, type Row, type Table } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { isMoneyTable, OWN_TRANSFER, outsideProfit, PRIVATE } from '../../money/index.js';
import type { Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import { type BankLine, bankLines, type Reason } from './bank-lines.js';
import { BadLine, badCell, cellReader, currencyReader, dayReader, unescaped } from './cells.js';
import { flowInto, isStatement, settleSigns } from './direction.js';
import type { Mapping } from './draft.js';
import { fileCurrency, headingCurrency, type Reading } from './formats.js';
import { hints } from './hints.js';
import { mapColumns } from './mapping.js';
import { readFigure } from './numbers.js';
import { isSummary } from './sheet.js';
import type { Line } from './source.js';
import { feeReader, type Movement, movementReader, withAmount } from './statement.js';
import type { Profile } from './survey.js';
import { OWN_TRANSFER_WORDS, PRIVATE_WORDS } from './vocabulary.js';

export type { BankLine, Reason };

export interface Entry {
  line: number;
  /** The fee that a payment service kept from the line's payment. Both entries have the line's number. */
  isFee?: boolean;
  /** What the bank says, if the file is a statement. Of a payment and its fee, only the later has the balance. */
  bank?: BankLine;
  values: Row;
  /** Equal for the same line in any file, however that file formats it. */
  identity: string;
  /** The cells that name no choice or record, and whose columns stay empty. */
  unfit: { profile: Profile; cell: string }[];
  /** Its words suggest an own transfer or private money. */
  seemsOutsideProfit: boolean;
}

export interface Omission {
  line: number;
  reason: Reason;
  money?: { amount: string; currency: string };
  /** Set for a statement's line that moved money: it belongs in the other money table, or in neither. */
  bank?: BankLine;
}

export interface Problem {
  line: number;
  problem: string;
}

export interface Reader {
  mapping: Mapping;
  signs?: Signs;
  /** The most entries that the whole file can give. */
  maxEntries: number;
  /** Gives several results for a line that holds a payment and its fee. */
  read(line: Line): Promise<(Entry | Omission | Problem)[]>;
}

/** Throws a `Question` for whatever the file leaves open. */
export function createReader(ctx: WriteContext, reading: Reading, table: Table): Reader {
  const mapping = mapColumns(reading, table);
  const { fields, clues } = mapping;
  const isMoney = isMoneyTable(table);
  const signs = isMoney ? settleSigns(reading, table, mapping) : undefined;
  const amountKey =
    fields.has('gross_amount') || (!signs && (clues.debit || clues.credit)) ? 'gross_amount' : 'net_amount';
  const readMovement = isMoney ? movementReader(reading, table, mapping, signs) : undefined;
  const columns = writableColumns(table).filter(({ key }) => fields.has(key) && !(isMoney && key === amountKey));
  const readFields = fieldsReader(ctx, reading, columns, mapping);

  const priced = columns.filter(({ type }) => type === 'money').flatMap(({ key }) => fields.get(key) ?? []);
  const amounts = isMoney ? [mapping.amount, clues.debit, clues.credit].flatMap((each) => each ?? []) : priced;
  const codeOf = currencyReader(reading, amounts, fields.get(table.currencyColumn ?? '')?.[0]);
  const usualCurrency = fileCurrency(reading, amounts) ?? ctx.business.currency;
  const headed = headingCurrency(amounts);
  const defaults = defaultsOf(ctx, table);
  const amountCheck: Column = { key: amountKey, label: '', type: 'money' };
  const categories = writableColumns(table).find(({ key }) => isMoney && key === 'category');
  const feeCategory = categories && liveOptions(categories).find(({ key }) => key === 'fees')?.key;
  const feeCurrency = reading.survey.columns.find((each) => hints(each, 'settledCurrency'));
  const [dates] = fields.get(table.dateColumn ?? '') ?? [];
  const { identityDate } = mapping;
  const readOtherDate =
    isMoney &&
    identityDate &&
    identityDate !== dates &&
    cellReader(ctx, reading, { key: 'date', label: '', type: 'date' }, identityDate);
  const dayOf = isMoney && dates ? dayReader(ctx, dates) : undefined;
  const isFromBank = isMoney && signs !== 'as-is' && (signs !== undefined || isStatement(reading, mapping));
  const bank = isMoney ? bankLines(reading, mapping, isFromBank) : undefined;
  const readFee = feeReader(reading, mapping);

  function currencyOf(given: Row, unit: string | undefined): string {
    if (!given.currency) return unit ? codeOf(unit) : usualCurrency;
    const named = codeOf(String(given.currency)).toUpperCase();
    // A card statement may name the currency of the purchase beside an amount in the account's own.
    const sign = unit || headed;
    if (!sign || sign.toUpperCase() === named || currenciesNamed(sign).includes(named)) return named;
    throw new BadLine(say(reading.locale, TEXTS.badLines.twoCurrencies, { sign, named }));
  }

  async function read(line: Line): Promise<(Entry | Omission)[]> {
    const { number, cells } = line;
    const reason = isSummary(line) ? 'summary' : bank?.reasonToSkip(line);
    if (reason) return reason === 'details' ? [] : [{ line: number, reason }];
    if (reading.sheet.isMisshapen(line)) throw new BadLine(say(reading.locale, TEXTS.badLines.misshapen));
    const movement = readMovement?.(cells);
    const { given, unfit } = await readFields(cells);
    // In a list without dates, this is all that marks a total that has no label.
    const [described] = isMoney && !dates ? (fields.get('description') ?? []) : [];
    if (described && cells.every((cell) => !cell || readFigure(cell)))
      throw badCell(reading, described, '', TEXTS.badLines.isEmpty);
    if (table.currencyColumn) {
      const unit = movement
        ? movement.unit
        : priced.map(({ place }) => readFigure(cells[place] ?? '')?.unit).find(Boolean);
      given.currency = currencyOf(given, unit);
    }
    if (movement) return readMoney(line, movement, given, unfit);
    const identity = JSON.stringify([table.key, Object.entries(given).sort()]);
    return [{ line: number, values: complete(given), identity, unfit, seemsOutsideProfit: false }];
  }

  function readMoney(line: Line, payment: Movement, given: Row, unfit: Entry['unfit']): (Entry | Omission)[] {
    const { number, cells } = line;
    const otherDate = readOtherDate && cells[identityDate.place];
    const written = otherDate ? readOtherDate(otherDate) : given.date;
    if (dates && dayOf) given.date = dayOf(cells[dates.place] ?? '', String(given.date));
    const details = bank?.detailsBelow(line);
    if (details) given.description = [given.description, details].filter(Boolean).join(' ');
    const fee = readFee(cells);

    const resultOf = (movement: Movement, given: Row): Entry | Omission => {
      const isFee = movement === fee;
      const amount = String(parseValue(amountCheck, movement.amount, ctx.actor));
      if (amount === '0') return { line: number, reason: 'zero' };
      const currency = String(given.currency);
      const money = { amount, currency };
      const date = String(given.date ?? defaults.date);
      const stated = isFromBank
        ? bank?.read(line, { amount, currency, date, flow: movement.flow }, isFee || !fee)
        : undefined;
      if (stated && isFee)
        Object.assign(stated, { text: given.description, party: undefined, partyAccount: undefined, code: 'FEE' });
      if (!isFee && bank?.isOwnMovement(cells)) return { line: number, reason: 'transfer', money, bank: stated };
      if (movement.flow !== flowInto(table)) return { line: number, reason: movement.flow, money, bank: stated };

      withAmount(given, amountKey, amount);
      const sum = given.gross_amount ?? given.net_amount;
      const words = mapping.identity.map((profiles, index) => plainWords(joined(cells, profiles), index < 2));
      // A bank may sort a line into another category later, so money is known by what cannot change.
      const identity = JSON.stringify([table.key, written, sum, currency, ...words, ...(isFee ? ['fee'] : [])]);
      const suggested =
        categories && !isFee && !outsideProfit(table).includes(String(given.category)) && suggestedCategory(cells);
      if (suggested && reading.options.transfers === 'keep-out') given.category = suggested;
      if (given.vendor) given.description ??= given.vendor;
      const values = complete(given);
      return {
        line: number,
        isFee,
        bank: stated,
        values,
        identity,
        unfit: isFee ? [] : unfit,
        seemsOutsideProfit: Boolean(suggested),
      };
    };
    if (!fee) return [resultOf(payment, given)];
    const results = [resultOf(payment, given), resultOf(fee, feeValues(cells, given))];
    return results.filter((result) => !('reason' in result && result.reason === 'zero'));
  }

  /** A fee carries no tax unless a receipt says so. */
  function feeValues(cells: string[], { date, currency, description, vendor }: Row): Row {
    const named = feeCurrency && cells[feeCurrency.place]?.toUpperCase();
    return withoutNulls({
      date: date ?? null,
      currency: named && isCurrency(named) ? named : (currency ?? null),
      description: [clues.fee?.heading, description ?? vendor].filter(Boolean).join(': '),
      category: feeCategory ?? null,
      tax_rate: '0',
    });
  }

  function complete(given: Row): Row {
    return completeRecord(ctx, table, given, { defaults, ownerId: ctx.actor.userId });
  }

  return {
    mapping,
    signs,
    maxEntries: reading.survey.lineCount + (clues.fee?.filled ?? 0),
    read: (line) =>
      read(line).catch((error) => {
        if (error instanceof BadLine) return [{ line: line.number, problem: error.message }];
        if (error instanceof Refusal)
          return [{ line: line.number, problem: reasonFor(ctx.actor, error, TEXTS.badLines.refused) }];
        throw error;
      }),
  };
}

function fieldsReader(
  ctx: WriteContext,
  reading: Reading,
  columns: Column[],
  { fields }: Mapping,
): (cells: string[]) => Promise<{ given: Row; unfit: Entry['unfit'] }> {
  const readers = columns.flatMap((column) => {
    const profiles = fields.get(column.key) ?? [];
    const [profile] = profiles;
    return profile ? { column, profile, profiles, read: cellReader(ctx, reading, column, profile) } : [];
  });
  return async (cells) => {
    const given: Row = {};
    const unfit: Entry['unfit'] = [];
    for (const { column, profile, profiles, read } of readers) {
      const cell = profiles.length > 1 ? joined(cells, profiles) : cells[profile.place];
      // A line without a date did not happen today.
      const isNeeded = column.required && (column.type === 'date' || column.default === undefined);
      if (!cell && isNeeded && column.type !== 'money' && column.key !== 'currency') {
        throw badCell(reading, profile, '', TEXTS.badLines.isEmpty);
      }
      if (!cell) continue;
      try {
        const value = read(cell);
        given[column.key] = value instanceof Promise ? await value : value;
      } catch (error) {
        // A bank has categories of its own, and names people who are in no table.
        const isOptional = !column.required && (column.type === 'choice' || isPointer(column));
        if (!(error instanceof BadLine && isOptional)) throw error;
        unfit.push({ profile, cell });
      }
    }
    return { given, unfit };
  };
}

function joined(cells: string[], profiles: Profile[]): string {
  return profiles.flatMap(({ place }) => cells[place] || []).join(' ');
}

function plainWords(cell: string, isStored: boolean): string {
  return (isStored ? unescaped(cell) : cell).toLowerCase().replace(/\s+/g, ' ');
}

export function suggestedCategory(cells: string[]): string | undefined {
  const words = cells.join('\n');
  return PRIVATE_WORDS.test(words) ? PRIVATE.key : OWN_TRANSFER_WORDS.test(words) ? OWN_TRANSFER.key : undefined;
}
