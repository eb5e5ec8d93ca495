// What a line of a money file is: a payment, more details of the line above, or something that moved no money.

import type { StatementLine } from '../bank-formats/statement.js';
import { amountReader } from './cells.js';
import { mayBeDate, readDate } from './dates.js';
import type { Mapping } from './draft.js';
import type { Reading } from './formats.js';
import { HOLD, hints, OWN_MOVEMENT } from './hints.js';
import { type Flow, isQuantity, readFigure } from './numbers.js';
import { isSummary } from './sheet.js';
import type { Line } from './source.js';
import type { Profile } from './survey.js';
import { IBAN, UNBOOKED } from './vocabulary.js';

export type BankLine = StatementLine & { currency: string; account?: string };

/** Why a line gives no record. A `transfer` is a payment service's top-up, payout or conversion. */
export type Reason = 'in' | 'out' | 'summary' | 'unbooked' | 'zero' | 'transfer';

interface BankLines {
  /** A line of `details` is part of the line above it. */
  reasonToSkip(line: Line): Reason | 'details' | undefined;
  detailsBelow(line: Line): string | undefined;
  isOwnMovement(cells: string[]): boolean;
  read(
    line: Line,
    money: { date: string; amount: string; currency: string; flow: Flow },
    hasBalance: boolean,
  ): BankLine;
}

/** A list that someone typed is held to more than a bank's export: what is odd in it is a bad line, and not a note. */
export function bankLines(reading: Reading, mapping: Mapping, isFromBank: boolean): BankLines {
  const { sheet, survey } = reading;
  const { fields, clues, parties } = mapping;
  const [dates] = fields.get('date') ?? [];
  const amounts = [mapping.amount, clues.debit, clues.credit];
  const texts = (fields.get('description') ?? []).filter((each) => !Object.values(parties).includes(each));
  const readBalance = isFromBank && clues.balance && amountReader(reading, clues.balance);
  const account = accountInTitle(sheet.title);
  // Only a payment service, known by its column of fees, words its lines so.
  const isService = survey.columns.some((each) => hints(each, 'fee'));
  const kinds = isService ? survey.columns.filter((each) => hints(each, 'kind', 'description', 'balance')) : [];
  const isKind = (cells: string[], kind: RegExp): boolean => kinds.some(({ place }) => kind.test(cells[place] ?? ''));

  const hasAmount = ({ cells }: Line): boolean => amounts.some((each) => isFigure(cellOf(cells, each)));
  const isDetails = (line: Line): boolean =>
    isFromBank && line.isBelow === true && !line.cells.some(readDate) && !hasAmount(line) && !isSummary(line);

  function detailsBelow({ below }: Line): string | undefined {
    return below
      ?.filter(isDetails)
      .flatMap(({ cells }) => cells.filter(Boolean))
      .join(' ');
  }

  function reasonToSkip(line: Line): Reason | 'details' | undefined {
    const { number, cells } = line;
    const date = cellOf(cells, dates) ?? '';
    if (isDetails(line)) return 'details';
    const isDated = !dates || mayBeDate(date);
    if (!isDated && UNBOOKED.test(date)) return 'unbooked';
    // A stray separator may have pushed a payment's date and amount out of their columns.
    const isNote = !isDated && !(cells.length > sheet.headings.length && cells.some(readDate));
    if (isNote && number >= survey.footer && (isFromBank || !hasAmount(line))) return 'summary';
    if (isNote && isFromBank && !cells.some(isFigure)) return 'summary';
    if (sheet.isMisshapen(line)) return undefined;
    if (UNBOOKED.test(cellOf(cells, clues.status) ?? '') || isKind(cells, HOLD)) return 'unbooked';
    return undefined;
  }

  return {
    reasonToSkip,
    detailsBelow,
    isOwnMovement: (cells) => isKind(cells, OWN_MOVEMENT),
    read(line, { date, amount, currency, flow }, hasBalance) {
      const cell = (profile?: Profile): string | undefined => cellOf(line.cells, profile);
      const shown = cell(clues.balance);
      const balance = hasBalance && readBalance && isFigure(shown) ? readBalance(shown) : undefined;
      return {
        date,
        amount: flow === 'in' ? amount : `-${amount}`,
        currency,
        party: cell(parties[flow]),
        partyAccount: cell(mapping.partyAccount),
        text: [...texts.map(cell), detailsBelow(line)].filter(Boolean).join(' ') || undefined,
        bankId: cell(clues.id),
        code: cell(mapping.kind),
        account: cell(clues.account) ?? account,
        balance: balance && `${balance.negative || balance.flow === 'out' ? '-' : ''}${balance.size}`,
      };
    },
  };
}

function cellOf(cells: string[], profile: Profile | undefined): string | undefined {
  return (profile && cells[profile.place]) || undefined;
}

export function isFigure(cell: string | undefined): cell is string {
  const figure = cell && readFigure(cell);
  return Boolean(figure && isQuantity(figure));
}

/** An IBAN, or else the number after a word for account. */
function accountInTitle(title: Line[]): string | undefined {
  const rows = title.map(({ cells }) => cells.join(' '));
  const labelled = rows.filter((heading) => hints({ heading }, 'account') && !hints({ heading }, 'balance', 'date'));
  const iban = IBAN.exec(rows.join('\n'))?.[0];
  return (
    iban?.replaceAll(' ', '') ??
    /\b\d[\d-]{4,}\d\b(?![.,/]\d)/.exec(labelled.join('\n').replace(/\d{4}-\d\d-\d\d\b/g, ''))?.[0]
  );
}
