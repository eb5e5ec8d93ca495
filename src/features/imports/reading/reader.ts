// From a line of a file to a record, by the same rules as a record that is typed.

import { say } from '../../../core/i18n/translate.js';
import { currenciesNamed } from '../../../core/i18n/units.js';
import { Refusal } from '../../../core/refusal.js';
import { writableColumns } from '../../../core/tables/access.js';
import { isPointer } from '../../../core/tables/column-types.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { completeRecord, defaultsOf } from '../../../core/tables/records.js';
import type { Column, Row, Table } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { isMoneyTable, OUTSIDE_PROFIT, OWN_TRANSFER, PRIVATE } from '../../money/index.js';
import type { StatementLine } from '../bank-formats/statement.js';
import type { Signs } from '../options.js';
import { TEXTS } from '../texts.js';
import { amountReader, BadLine, badCell, cellReader, currencyReader } from './cells.js';
import { amountColumn, flowInto, isStatement, settleSigns } from './direction.js';
import { fileCurrency, headingCurrency, type Reading } from './formats.js';
import { columnsMeaning, type Mapping, mapColumns } from './mapping.js';
import { readFigure } from './numbers.js';
import { isSummary } from './sheet.js';
import type { Line } from './source.js';
import { movementReader, withAmount } from './statement.js';
import type { Profile } from './survey.js';
import { OWN_TRANSFER_WORDS, PRIVATE_WORDS, UNBOOKED } from './vocabulary.js';

export type BankLine = StatementLine & { currency: string; account?: string };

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

export type Reason = 'in' | 'out' | 'summary' | 'unbooked' | 'zero';

export interface Omission {
  line: number;
  reason: Reason;
  money?: { amount: string; currency: string };
  /** Set for a statement's line that belongs in the other money table. */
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
  const amounts = isMoney ? [amountColumn(mapping), clues.debit, clues.credit].flatMap((each) => each ?? []) : priced;
  const codeOf = currencyReader(reading, amounts, fields.get(table.currencyColumn ?? '')?.[0]);
  const usualCurrency = fileCurrency(reading, amounts) ?? ctx.business.currency;
  const headed = headingCurrency(amounts);
  const defaults = defaultsOf(ctx, table);
  const amountCheck: Column = { key: amountKey, label: '', type: 'money' };
  const hasCategory = isMoney && writableColumns(table).some(({ key }) => key === 'category');

  const isFromBank = isMoney && signs !== 'as-is' && (signs !== undefined || isStatement(reading, mapping));
  const [balances] = columnsMeaning(reading, 'balance');
  const [parties] = columnsMeaning(reading, 'party');
  const readBalance = isFromBank && balances?.isNumeric ? amountReader(reading, balances) : undefined;

  function bankLine(cells: string[], given: Row, amount: string): BankLine {
    const cell = (profile?: Profile): string | undefined => (profile && cells[profile.place]) || undefined;
    const shown = cell(balances);
    const balance = shown && readFigure(shown) ? readBalance?.(shown) : undefined;
    return {
      date: String(given.date ?? defaults.date),
      amount,
      currency: String(given.currency),
      party: cell(parties),
      text:
        fields
          .get('description')
          ?.flatMap((each) => (each !== parties && cell(each)) || [])
          .join(' ') || undefined,
      bankId: cell(clues.id),
      account: cell(clues.account),
      balance: balance && `${balance.negative || balance.flow === 'out' ? '-' : ''}${balance.size}`,
    };
  }

  function currencyOf(given: Row, unit: string | undefined): string {
    if (!given.currency) return unit ? codeOf(unit) : usualCurrency;
    const named = codeOf(String(given.currency)).toUpperCase();
    // A card statement may name the currency of the purchase beside an amount in the account's own.
    const sign = unit || headed;
    if (!sign || sign.toUpperCase() === named || currenciesNamed(sign).includes(named)) return named;
    throw new BadLine(say(reading.locale, TEXTS.badLines.twoCurrencies, { sign, named }));
  }

  async function read(line: Line): Promise<Entry | Omission> {
    const { number, cells } = line;
    if (isSummary(line)) return { line: number, reason: 'summary' };
    if (reading.sheet.isMisshapen(line)) throw new BadLine(say(reading.locale, TEXTS.badLines.misshapen));
    if (clues.status && UNBOOKED.test(cells[clues.status.place] ?? '')) return { line: number, reason: 'unbooked' };
    const movement = readMovement?.(cells);
    const { given, unfit } = await readFields(cells);
    // In a list without dates, this is all that marks a total that has no label.
    const [described] = isMoney && !fields.has('date') ? (fields.get('description') ?? []) : [];
    if (described && cells.every((cell) => !cell || readFigure(cell)))
      throw badCell(reading, described, '', TEXTS.badLines.isEmpty);
    if (table.currencyColumn) {
      const unit = movement
        ? movement.unit
        : priced.map(({ place }) => readFigure(cells[place] ?? '')?.unit).find(Boolean);
      given.currency = currencyOf(given, unit);
    }
    let bank: BankLine | undefined;
    if (movement) {
      const amount = String(parseValue(amountCheck, movement.amount, ctx.actor));
      const money = { amount, currency: String(given.currency) };
      if (amount === '0') return { line: number, reason: 'zero' };
      if (isFromBank) bank = bankLine(cells, given, movement.flow === 'in' ? amount : `-${amount}`);
      if (movement.flow !== flowInto(table)) return { line: number, reason: movement.flow, money, bank };
      withAmount(given, amountKey, amount);
    }
    const identity = identify(
      table,
      given,
      [clues.id, clues.account].map((clue) => clue && cells[clue.place]),
    );
    const suggested = hasCategory && !OUTSIDE_PROFIT.includes(String(given.category)) && suggestedCategory(cells);
    if (suggested && reading.options.transfers === 'keep-out') given.category = suggested;
    if (isMoney && given.vendor) given.description ??= given.vendor;
    const values = completeRecord(ctx, table, given, { defaults, ownerId: ctx.actor.userId });
    return { line: number, bank, values, identity, unfit, seemsOutsideProfit: Boolean(suggested) };
  }

  return {
    mapping,
    signs,
    maxEntries: reading.survey.lineCount,
    read: (line) =>
      read(line).then(
        (result) => [result],
        (error) => {
          if (error instanceof BadLine || error instanceof Refusal)
            return [{ line: line.number, problem: error.message }];
          throw error;
        },
      ),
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

/** A bank may recategorise a line later, so an expense or revenue is identified only by what cannot change. */
function identify(table: Table, given: Row, clues: (string | undefined)[]): string {
  const plain = (text: unknown): string =>
    String(text ?? '')
      .toLowerCase()
      .replace(/\s+/g, ' ');
  if (!isMoneyTable(table)) return JSON.stringify([table.key, Object.entries(given).sort()]);
  const { date, gross_amount, net_amount, currency, description, vendor } = given;
  return JSON.stringify([
    table.key,
    date,
    gross_amount ?? net_amount,
    currency,
    ...[description, vendor, ...clues].map(plain),
  ]);
}

function suggestedCategory(cells: string[]): string | undefined {
  const words = cells.join('\n');
  return PRIVATE_WORDS.test(words) ? PRIVATE.key : OWN_TRANSFER_WORDS.test(words) ? OWN_TRANSFER.key : undefined;
}
