// OFX, also sold as QFX and QBO. Version 1 is SGML whose leaves are not closed, and version 2 is XML.
// Banks mix the two under either header, so one lenient tokenizer reads both.
import { find, findAll, textAt, type XmlElement } from '../../../core/xml.js';
import { BankFileError, LIMITS } from './limits.js';
import type { Balance, Statement, StatementLine } from './statement.js';
import { cleanText, dayOf, readAmount, readCurrency, readDay } from './values.js';

/** The elements whose children are read, or must be kept apart from their parent's. Any other is taken for a leaf. */
const AGGREGATE = /^(OFX|(CC|INV)?STMTRS|(BANK|CC)ACCT(FROM|TO)|STMTTRNP?|(LEDGER|AVAIL)BAL|PAYEE|(ORIG)?CURRENCY)$/;
const TOKEN =
  /<!\[CDATA\[(.*?)(?:\]\]>|$)|<!--.*?(?:-->|$)|<(\/?)([a-z][\w.]*)(?:\s+xmlns[^<>]*)?\s*(\/?)>|([^<]+|<)/gis;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' };

export function readOfx(text: string): Statement[] {
  if (!/<\/OFX\s*>/i.test(text)) throw new BankFileError('cutOff');
  return findAll(parseOfx(text), 'OFX')
    .flatMap(({ children }) => children)
    .filter(({ name }) => name === 'STMTRS' || name === 'CCSTMTRS')
    .map(statementOf);
}

function parseOfx(text: string): XmlElement {
  const document: XmlElement = { name: '', children: [], text: '' };
  const open = [document];
  let leaf: XmlElement | undefined;
  let elements = 0;
  for (const [, cdata, closes, tag, isEmpty, characters = ''] of text.matchAll(TOKEN)) {
    if (!tag) {
      if (leaf) leaf.text += cdata ?? decodeEntities(characters);
      continue;
    }
    const name = tag.toUpperCase();
    leaf = undefined;
    if (closes) {
      if (AGGREGATE.test(name) && open.pop()?.name !== name) throw new BankFileError('unreadable');
    } else if (!isEmpty) {
      const element: XmlElement = { name, children: [], text: '' };
      open.at(-1)?.children.push(element);
      if (AGGREGATE.test(name)) open.push(element);
      else leaf = element;
      if (++elements > LIMITS.elements || open.length > LIMITS.depth) throw new BankFileError('tooLarge');
    }
  }
  if (open.length > 1) throw new BankFileError('cutOff');
  return document;
}

/** An ampersand that starts no entity stays, as in AT&T. */
function decodeEntities(text: string): string {
  return text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos|nbsp));/gi, (entity, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name.toLowerCase()] ?? entity),
  );
}

function statementOf(response: XmlElement): Statement {
  const currency = readCurrency(textAt(response, 'CURDEF', 'STMTTRN/CURRENCY/CURSYM'));
  const lines = findAll(response, 'STMTTRN').map((transaction) => lineOf(transaction, currency));
  // The sign gives the direction. Where no debit has a minus, the bank has left the signs out or turned them round.
  const debits = lines.filter(({ code, amount }) => code === 'DEBIT' && Number(amount) !== 0);
  const hasMoneyOut = lines.some(({ code, amount }) => code !== 'CREDIT' && amount.startsWith('-'));
  if (debits.length > 0 && !hasMoneyOut) throw new BankFileError('noDirection');
  return {
    account: {
      id: cleanText(textAt(response, 'BANKACCTFROM/ACCTID', 'CCACCTFROM/ACCTID')),
      kind: response.name === 'CCSTMTRS' ? 'card' : 'bank',
    },
    currency,
    closing: balanceOf(find(response, 'LEDGERBAL')),
    lines,
    pending: findAll(response, 'STMTTRNP').length || undefined,
  };
}

/** The element is required, so a bank with no balance to give leaves it blank or dates it with zeros. */
function balanceOf(balance: XmlElement | undefined): Balance | undefined {
  const amount = textAt(balance, 'BALAMT');
  const date = dayOf(textAt(balance, 'DTASOF'));
  return amount && date ? { amount: readAmount(amount), date } : undefined;
}

function lineOf(transaction: XmlElement, currency: string): StatementLine {
  // Under CURRENCY the amount is foreign, and the file does not say what left the account. ORIGCURRENCY is converted.
  const stated = textAt(transaction, 'CURRENCY/CURSYM');
  if (stated && stated.toUpperCase() !== currency) throw new BankFileError('noCurrency');
  return {
    date: readDay(textAt(transaction, 'DTPOSTED')),
    amount: readAmount(textAt(transaction, 'TRNAMT')),
    party: cleanText(textAt(transaction, 'EXTDNAME', 'NAME', 'PAYEE/NAME')),
    partyAccount: cleanText(textAt(transaction, 'BANKACCTTO/ACCTID', 'CCACCTTO/ACCTID')),
    text: cleanText(textAt(transaction, 'MEMO', 'CHECKNUM', 'REFNUM')),
    bankId: cleanText(textAt(transaction, 'FITID')),
    code: cleanText(textAt(transaction, 'TRNTYPE'))?.toUpperCase(),
  };
}
