// ISO 20022 camt.053 (statements) and camt.052 (reports during the day). Later versions nest some fields deeper.
import { Decimal } from 'decimal.js';
import { find, findAll, parseXml, textAt, type XmlElement } from '../../../core/xml.js';
import { BankFileError, LIMITS } from './limits.js';
import type { Balance, Statement, StatementLine } from './statement.js';
import { cleanText, directedAmount, readCurrency, readDay, sepaPurpose, unwrap } from './values.js';

/** The account that the statement is for. */
interface Account {
  id?: string;
  owner?: string;
  currency: string;
}

type Party = Pick<StatementLine, 'party' | 'partyAccount'>;

const REMITTANCE_WIDTH = 140;

export function readCamt(xml: string): Statement[] {
  const document = parseXml(xml, LIMITS);
  return [...findAll(document, 'BkToCstmrStmt/Stmt'), ...findAll(document, 'BkToCstmrAcctRpt/Rpt')].map(statementOf);
}

function statementOf(report: XmlElement): Statement {
  const anyAmount = find(report, 'Ntry/Amt') ?? find(report, 'Bal/Amt');
  const account: Account = {
    id: accountId(find(report, 'Acct')),
    owner: cleanText(textAt(report, 'Acct/Ownr/Nm')),
    currency: readCurrency(textAt(report, 'Acct/Ccy') ?? anyAmount?.attributes?.Ccy),
  };
  const entries = findAll(report, 'Ntry');
  const booked = entries.filter((entry) => (textAt(entry, 'Sts/Cd', 'Sts/Prtry', 'Sts') ?? 'BOOK') === 'BOOK');
  const balances = (type: string): Balance[] => balancesOf(report, type, account);
  // A report of an unfinished day has interim balances in place of the closing one, or of both.
  const interim = balances('ITBD');
  const closing = balances('CLBD').at(-1) ?? interim.pop();
  return {
    account: { id: account.id, kind: textAt(report, 'Acct/Tp/Cd') === 'CARD' ? 'card' : 'bank' },
    currency: account.currency,
    opening: balances('PRCD')[0] ?? balances('OPBD')[0] ?? interim[0],
    closing,
    lines: booked.map((entry) => lineOf(entry, account)),
    pending: entries.length - booked.length || undefined,
  };
}

function balancesOf(report: XmlElement, type: string, account: Account): Balance[] {
  return findAll(report, 'Bal')
    .filter((balance) => textAt(balance, 'Tp/CdOrPrtry/Cd') === type && isIn(account, find(balance, 'Amt')))
    .map((balance) => ({
      amount: directedAmount(textAt(balance, 'Amt'), isDebit(balance)),
      date: readDay(textAt(balance, 'Dt/Dt', 'Dt/DtTm')),
    }));
}

function lineOf(entry: XmlElement, account: Account): StatementLine {
  if (!isIn(account, find(entry, 'Amt'))) throw new BankFileError('noCurrency');
  const payments = findAll(entry, 'NtryDtls/TxDtls');
  const only = payments.length === 1 ? payments[0] : undefined;
  const line: StatementLine = {
    date: readDay(textAt(entry, 'BookgDt/Dt', 'BookgDt/DtTm', 'ValDt/Dt', 'ValDt/DtTm')),
    amount: directedAmount(textAt(entry, 'Amt'), isDebit(entry)),
    ...partyOf(only, entry, account),
    text: purposeOf(only) ?? sepaPurpose(textAt(entry, 'AddtlNtryInf') ?? '') ?? referenceOf(only),
    bankId: cleanText(textAt(entry, 'AcctSvcrRef') ?? textAt(only, 'Refs/AcctSvcrRef')),
    code: codeOf(entry) ?? codeOf(only),
  };
  if (payments.length > 1) line.parts = partsOf(line, payments, entry, account);
  return line;
}

/** Fees and conversions can keep a batch's payments from adding up to what was booked. Then it has no parts. */
function partsOf(
  line: StatementLine,
  payments: XmlElement[],
  entry: XmlElement,
  account: Account,
): StatementLine[] | undefined {
  const parts: StatementLine[] = [];
  for (const payment of payments) {
    const amount = ['Amt', 'AmtDtls/TxAmt/Amt', 'AmtDtls/InstdAmt/Amt']
      .flatMap((path) => findAll(payment, path))
      .find((each) => isIn(account, each));
    if (!amount) return undefined;
    parts.push({
      date: line.date,
      amount: directedAmount(amount.text, isDebit(find(payment, 'CdtDbtInd') ? payment : entry)),
      ...partyOf(payment, entry, account),
      text: purposeOf(payment) ?? referenceOf(payment),
      bankId: cleanText(textAt(payment, 'Refs/AcctSvcrRef')),
      code: codeOf(payment) ?? line.code,
    });
  }
  return parts.reduce((sum, { amount }) => sum.plus(amount), new Decimal(0)).eq(line.amount) ? parts : undefined;
}

/** The indicator is the direction of this booking, of a reversal too: RvslInd does not turn it round. */
function isDebit(element: XmlElement): boolean {
  const indicator = textAt(element, 'CdtDbtInd');
  if (indicator !== 'DBIT' && indicator !== 'CRDT') throw new BankFileError('noDirection');
  return indicator === 'DBIT';
}

function isIn({ currency }: Account, amount: XmlElement | undefined): boolean {
  return (amount?.attributes?.Ccy ?? currency) === currency;
}

function accountId(account: XmlElement | undefined): string | undefined {
  return cleanText(textAt(account, 'Id/IBAN', 'Id/Othr/Id'));
}

/** A returned payment mostly keeps the roles of the original, but not at every bank, so the owner is ruled out. */
function partyOf(payment: XmlElement | undefined, entry: XmlElement, account: Account): Party | undefined {
  const parties = find(payment, 'RltdPties');
  const inRole = (role: string): Party => ({
    party: cleanText(textAt(parties, `${role}/Nm`, `${role}/Pty/Nm`, `Ultmt${role}/Nm`, `Ultmt${role}/Pty/Nm`)),
    partyAccount: accountId(find(parties, `${role}Acct`)),
  });
  const [usual, opposite] = isDebit(entry) ? [inRole('Cdtr'), inRole('Dbtr')] : [inRole('Dbtr'), inRole('Cdtr')];
  const isReturn = /^(true|1)$/.test(textAt(entry, 'RvslInd') ?? '') || find(payment, 'RtrInf');
  // Without an account, the opposite role of an ordinary payment is the owner under some spelling.
  const candidates = isReturn ? [opposite, usual] : opposite.partyAccount ? [usual, opposite] : [usual];
  return candidates.find(({ party, partyAccount }) =>
    partyAccount ? partyAccount !== account.id : party && party !== account.owner,
  );
}

function purposeOf(payment: XmlElement | undefined): string | undefined {
  const texts = (path: string): string[] => findAll(payment, `RmtInf/${path}`).map(({ text }) => text);
  const written = sepaPurpose(unwrap(texts('Ustrd'), REMITTANCE_WIDTH)) ?? '';
  const references = ['Strd/RfrdDocInf/Nb', 'Strd/CdtrRefInf/Ref', 'Strd/AddtlRmtInf']
    .flatMap(texts)
    .filter((reference) => !written.includes(reference));
  return cleanText([written, ...references].join(' ')) ?? sepaPurpose(textAt(payment, 'AddtlTxInf') ?? '');
}

function referenceOf(payment: XmlElement | undefined): string | undefined {
  return cleanText(textAt(payment, 'Refs/EndToEndId'));
}

/** ISO's code, then the bank's own: "PMNT/RCDT/ESCT NTRF+166". */
function codeOf(element: XmlElement | undefined): string | undefined {
  const code = find(element, 'BkTxCd');
  const iso = ['Domn/Cd', 'Domn/Fmly/Cd', 'Domn/Fmly/SubFmlyCd'].flatMap((path) => textAt(code, path) ?? []);
  return cleanText(`${iso.join('/')} ${textAt(code, 'Prtry/Cd') ?? ''}`);
}
