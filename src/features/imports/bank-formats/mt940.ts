// SWIFT MT940: fields that start with a tag such as :61:, and run on over the lines that start with none.
import { BankFileError } from './limits.js';
import { detailsOf } from './mt940-details.js';
import type { Balance, Statement, StatementLine } from './statement.js';
import { cleanText, directedAmount, readDay } from './values.js';

interface Field {
  tag: string;
  rows: string[];
}

/** Only the standard's tags, because a wrapped time of day can also start a line with :30:. */
const TAG = /^:(2[01]|25P?|28C?|6[02][FM]|6[145]|86|NS):/;
/** Some banks name the currency in the opening balance alone. */
const BALANCE = /^([CD])(\d{6})([A-Z]{3})?(.*)/;
/**
 * Value date, day of booking, direction, amount, type, and references. The letter after the direction is the
 * currency's third, so CR is a plain credit in EUR, and RC the reversal of one.
 */
const ENTRY = /^(\d{6})(\d{4})? *(R?[CD])[A-Z]? *([\d,.]+) *([A-Z].{0,3})(.*)/;
/** Some Dutch banks pad the reference to its 16 characters, and put the party's name after it. */
const NAME_AFTER_REFERENCE = /^.{14} {2}(\S.*)/;

export function readMt940(text: string): Statement[] {
  const statements: Statement[] = [];
  for (const fields of messagesOf(text)) {
    const page = statementOf(fields);
    const last = statements.at(-1);
    // A long statement comes in pages, with an intermediate balance between them.
    if (last && fields.some(({ tag }) => tag === '60M') && continues(last, page)) {
      for (const line of page.lines) last.lines.push(line);
      last.closing = page.closing;
    } else statements.push(page);
  }
  return statements;
}

function continues(last: Statement, page: Statement): boolean {
  const isSameAccount = last.account?.id === page.account?.id && last.currency === page.currency;
  return isSameAccount && last.closing?.amount === page.opening?.amount;
}

/** Each message's fields up to its closing balance. Preambles, envelopes and what follows that balance are dropped. */
function* messagesOf(text: string): Generator<Field[]> {
  let fields: Field[] = [];
  for (const row of text.split(/\r\n?|\n/)) {
    const [start, tag] = TAG.exec(row) ?? [];
    if (!start || !tag) fields.at(-1)?.rows.push(row);
    else if (fields.length > 0 || !/^(64|65|86|NS)$/.test(tag)) fields.push({ tag, rows: [row.slice(start.length)] });
    if (!tag?.startsWith('62')) continue;
    yield fields;
    fields = [];
  }
  if (fields.length > 0) throw new BankFileError('cutOff');
}

function statementOf(fields: Field[]): Statement {
  const rowsAt = (start: string): string[] =>
    fields.filter(({ tag }) => tag.startsWith(start)).map(({ rows }) => rows[0]?.trim() ?? '');
  const [opening, another] = rowsAt('60');
  // A second opening balance is that of the next message, so this one has lost its end.
  if (another !== undefined) throw new BankFileError('cutOff');
  const currency = BALANCE.exec(opening ?? '')?.[3];
  if (!currency) throw new BankFileError('unreadable');

  const entries: { entry: string[]; details: string[][] }[] = [];
  for (const { tag, rows } of fields) {
    if (tag === '61') entries.push({ entry: rows, details: [] });
    if (tag === '86') entries.at(-1)?.details.push(rows);
  }
  return {
    account: { id: cleanText(rowsAt('25')[0]?.replace(new RegExp(`[ /]?${currency}$`), '')), kind: 'bank' },
    currency,
    opening: balanceOf(opening),
    closing: balanceOf(rowsAt('62')[0]),
    lines: entries.map(({ entry, details }) => lineOf(entry, details.flat())),
  };
}

function balanceOf(row = ''): Balance {
  const [, mark, date, , rest = ''] = BALANCE.exec(row) ?? [];
  // The end of the message may follow on the same line.
  const amount = rest.replace(/-\}?.*/, '');
  // The comma is required, so digits without one are what is left of a longer amount.
  if (!date || !/[,.]/.test(amount)) throw new BankFileError('cutOff');
  return { amount: directedAmount(amount, mark === 'D'), date: readDay(withCentury(date)) };
}

function lineOf([first = '', ...more]: string[], details: string[]): StatementLine {
  const [, valueDate, bookingDay, mark, amount, type, references = ''] = ENTRY.exec(first) ?? [];
  if (!valueDate) throw new BankFileError(/^\d{6}/.test(first) ? 'badAmount' : 'badDate', first);
  const [reference, bankId] = references.split('//');
  const supplement = cleanText(more.join(' '));
  const isAccount = /^[A-Z]{2}\d\d[A-Z\d]{11,30}$/.test(supplement ?? '');
  const { party, partyAccount, text, code } = detailsOf(details);
  return {
    date: bookingDate(withCentury(valueDate), bookingDay),
    amount: directedAmount(amount, mark === 'D' || mark === 'RC'),
    party: party ?? cleanText(NAME_AFTER_REFERENCE.exec(reference ?? '')?.[1]),
    partyAccount: partyAccount ?? (isAccount ? supplement : undefined),
    // Some banks write the name of a tag in place of the reference.
    text:
      text ??
      cleanText(reference?.replace(/^(EREF|KREF|MARF|PREF)\+?\s*$/, '')) ??
      (isAccount ? undefined : supplement),
    bankId: cleanText(bankId),
    code: code ?? cleanText(type),
  };
}

function withCentury(date: string): string {
  return `${date < '80' ? 20 : 19}${date}`;
}

/** The day of booking has no year. It takes the one that puts it nearest to the value date. */
function bookingDate(valueDate: string, monthAndDay?: string): string {
  if (!monthAndDay || monthAndDay === '0000') return readDay(valueDate);
  const [year, month] = readDay(valueDate).split('-').map(Number) as [number, number];
  const monthsAhead = Number(monthAndDay.slice(0, 2)) - month;
  return readDay(`${year + (monthsAhead < -6 ? 1 : monthsAhead > 6 ? -1 : 0)}${monthAndDay}`);
}
