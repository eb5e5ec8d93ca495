// Writes statements as banks do. Each writer takes a list of statements, and gives the bytes of a file.
// A statement needs its account's id, its currency and both balances: `statementOf` makes one from lines.
import { Decimal } from 'decimal.js';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import type { Statement } from '../../../../src/features/imports/bank-formats/index.js';

export const IBAN = 'DE02120300000000202051';

export function statementOf(lines, { id = IBAN, kind = 'bank', currency = 'EUR', opening = '0.00' } = {}): Statement {
  const days = lines.map(({ date }) => date).sort();
  const dayBefore = new Date(Date.parse(days[0]) - 86_400_000).toISOString().slice(0, 10);
  const closing = lines.reduce((sum, { amount }) => sum.plus(amount), new Decimal(opening));
  return {
    account: { id, kind },
    currency,
    opening: { amount: opening, date: dayBefore },
    closing: { amount: closing.toFixed(2), date: days.at(-1) },
    lines,
  };
}

const isOut = (amount) => amount.startsWith('-');
const unsigned = (amount) => amount.replace('-', '');
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const group = (name, ...children) => (children.some(Boolean) ? `<${name}>${children.join('')}</${name}>\n` : '');
const leaf = (name, text) => (text ? `<${name}>${escaped(text)}</${name}>` : '');

/** Version 1 is SGML in Windows-1252, and version 2 XML in UTF-8. OFX has no opening balance. */
export function writeOfx(statements: Statement[], { version = 1, decimalMark = '.' } = {}): Buffer {
  const field = version === 1 ? (name, text) => (text ? `<${name}>${escaped(text)}\r\n` : '') : leaf;
  const amount = (name, value) => field(name, value.replace('.', decimalMark));
  const moment = (name, day) => field(name, `${day.replaceAll('-', '')}233000.000[-8:PST]`);
  const transaction = (line) =>
    group(
      'STMTTRN',
      field('TRNTYPE', line.code ?? (isOut(line.amount) ? 'DEBIT' : 'CREDIT')),
      moment('DTPOSTED', line.date),
      amount('TRNAMT', line.amount),
      field('FITID', line.bankId),
      field('NAME', line.party),
      group('BANKACCTTO', field('ACCTID', line.partyAccount)),
      field('MEMO', line.text),
    );
  const responses = statements.map(({ account, currency, closing, lines }) => {
    const [messages, prefix, from] = account.kind === 'card' ? ['CREDITCARD', 'CC', 'CC'] : ['BANK', '', 'BANK'];
    const response = group(
      `${prefix}STMTRS`,
      field('CURDEF', currency),
      group(`${from}ACCTFROM`, field('ACCTID', account.id)),
      group('BANKTRANLIST', lines.map(transaction).join('')),
      group('LEDGERBAL', amount('BALAMT', closing.amount), moment('DTASOF', closing.date)),
    );
    return group(`${messages}MSGSRSV1`, group(`${prefix}STMTTRNRS`, response));
  });
  const body = group('OFX', ...responses);
  return version === 1
    ? iconv.encode(`OFXHEADER:100\r\nDATA:OFXSGML\r\nVERSION:102\r\nCHARSET:1252\r\n\r\n${body}`, 'windows-1252')
    : Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>\n<?OFX OFXHEADER="200" VERSION="220"?>\n${body}`);
}

/** `message` is 53 or 52, and `version` 2 or 8. A line with `parts` is written as a batch. */
export function writeCamt(statements: Statement[], { message = 53, version = 2 } = {}): Buffer {
  const [root, report] = message === 53 ? ['BkToCstmrStmt', 'Stmt'] : ['BkToCstmrAcctRpt', 'Rpt'];
  const nested = (name, content) => (version >= 8 ? group(name, content) : content);
  const reports = statements.map(({ account, currency, opening, closing, lines }) => {
    const amount = (value) => `<Amt Ccy="${currency}">${unsigned(value)}</Amt>`;
    const money = (value) => amount(value) + leaf('CdtDbtInd', isOut(value) ? 'DBIT' : 'CRDT');
    const balance = (type, { amount, date }) =>
      group('Bal', group('Tp', group('CdOrPrtry', leaf('Cd', type))), money(amount), group('Dt', leaf('Dt', date)));
    const payment = (line) => {
      const role = isOut(line.amount) ? 'Cdtr' : 'Dbtr';
      return group(
        'TxDtls',
        version >= 8 ? money(line.amount) : group('AmtDtls', group('TxAmt', amount(line.amount))),
        group(
          'RltdPties',
          group(role, nested('Pty', leaf('Nm', line.party))),
          group(`${role}Acct`, group('Id', leaf('IBAN', line.partyAccount))),
        ),
        group('RmtInf', ...cut(line.text ?? '', 140).map((piece) => leaf('Ustrd', piece))),
      );
    };
    const entry = (line) =>
      group(
        'Ntry',
        money(line.amount),
        group('Sts', nested('Cd', 'BOOK')),
        group('BookgDt', leaf('Dt', line.date)),
        leaf('AcctSvcrRef', line.bankId),
        group('BkTxCd', group('Prtry', leaf('Cd', line.code))),
        group('NtryDtls', ...(line.parts ?? [line]).map(payment)),
      );
    return group(
      report,
      group('Acct', group('Id', leaf('IBAN', account.id)), leaf('Ccy', currency)),
      balance('PRCD', opening),
      balance('CLBD', closing),
      lines.map(entry).join(''),
    );
  });
  const namespace = `urn:iso:std:iso:20022:tech:xsd:camt.0${message}.001.0${version}`;
  return Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="${namespace}">${group(root, ...reports)}</Document>`,
  );
}

/** A file for each statement. */
export function writeCamtZip(statements: Statement[], options = {}): Buffer {
  const files = statements.map((statement, at) => [`statement-${at + 1}.xml`, writeCamt([statement], options)]);
  return Buffer.from(zipSync(Object.fromEntries(files)));
}

/** The German kind, in Windows-1252. It has room for 54 characters of a name, and 373 of a text. */
export function writeMt940(statements: Statement[]): Buffer {
  const day = (date) => date.replaceAll('-', '').slice(2);
  const mark = (amount) => (isOut(amount) ? 'D' : 'C');
  const digits = (amount) => (amount.includes('.') ? unsigned(amount).replace('.', ',') : `${unsigned(amount)},`);
  const subfields = (numbers, text = '') => cut(text, 27).map((piece, at) => `?${numbers[at]}${piece}`);
  const details = ({ amount, code, text, partyAccount, party }) => [
    isOut(amount) ? '177' : '166',
    `?00${code ?? (isOut(amount) ? 'UEBERWEISUNG' : 'GUTSCHRIFT')}`,
    ...subfields([20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 60, 61, 62, 63], text && `SVWZ+${text}`),
    partyAccount ? `?31${partyAccount}` : '',
    ...subfields([32, 33], party),
  ];
  const rows = statements.flatMap(({ account, currency, opening, closing, lines }) => {
    const balance = ({ amount, date }) => `${mark(amount)}${day(date)}${currency}${digits(amount)}`;
    const entry = ({ date, amount, bankId }) =>
      `${day(date)}${day(date).slice(2)}${mark(amount)}${currency[2]}${digits(amount)}NTRFNONREF${bankId ? `//${bankId}` : ''}`;
    return [
      ':20:STARTUMSE',
      `:25:${account.id}`,
      ':28C:00001/001',
      `:60F:${balance(opening)}`,
      ...lines.flatMap((line) => [`:61:${entry(line)}`, `:86:${cut(details(line).join(''), 65).join('\r\n')}`]),
      `:62F:${balance(closing)}`,
      '-',
    ];
  });
  return iconv.encode(`${rows.join('\r\n')}\r\n`, 'windows-1252');
}

function cut(text, width) {
  return text.match(new RegExp(`.{1,${width}}`, 'g')) ?? [];
}

export const WRITERS: Record<string, (statements: Statement[]) => Buffer> = {
  'OFX 1': (statements) => writeOfx(statements),
  'OFX 1 with decimal commas': (statements) => writeOfx(statements, { decimalMark: ',' }),
  'OFX 2': (statements) => writeOfx(statements, { version: 2 }),
  'camt.053 version 2': (statements) => writeCamt(statements),
  'camt.052 version 8': (statements) => writeCamt(statements, { message: 52, version: 8 }),
  'zipped camt': (statements) => writeCamtZip(statements),
  MT940: writeMt940,
};
