// The traps of each format. Samples go to the parser itself, since a process for each would take seconds in all.
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import parseBankFile from '../../../../src/features/imports/bank-formats/parser.js';
import { IBAN, statementOf, writeCamt } from './support.js';

function read(file, encoding?) {
  const parsed = parseBankFile({ bytes: Buffer.from(file), encoding });
  return 'json' in parsed ? JSON.parse(parsed.json) : parsed;
}
const linesOf = (file, encoding?) => read(file, encoding)[0].lines;
const valuesOf = (file, key) => linesOf(file).map((line) => line[key]);

describe('OFX', () => {
  const ofx = (body, header = 'OFXHEADER:100\n') => `${header}<OFX><STMTRS><CURDEF>USD${body}</STMTRS></OFX>`;
  const line = (amount, rest = '', date = '20260105') => `<STMTTRN><DTPOSTED>${date}<TRNAMT>${amount}${rest}</STMTTRN>`;

  it('reads a card with empty leaves, bare ampersands and pending lines, and keeps the day as written', () => {
    const file = `<?xml version="1.0"?><OFX><CCSTMTRS><CURDEF>usd<CCACCTFROM><ACCTID>4111</CCACCTFROM>
      ${line('-5.50', '<TRNTYPE>POS<FITID><SIC/><NAME>AT&T &amp; Caf&#233;<MEMO><![CDATA[a <b> c]]></MEMO>', '20260131233000[-8:PST]')}
      <BANKTRANLISTP><STMTTRNP><DTTRAN>20260201<TRNAMT>-9.00</STMTTRNP></BANKTRANLISTP>
      <AVAILBAL><BALAMT>900<DTASOF>20260201</AVAILBAL><LEDGERBAL><BALAMT>-100.00<DTASOF>20260201</LEDGERBAL>
      </CCSTMTRS></OFX>`;
    expect(read(file)).toEqual([
      {
        account: { id: '4111', kind: 'card' },
        currency: 'USD',
        closing: { amount: '-100.00', date: '2026-02-01' },
        lines: [{ date: '2026-01-31', amount: '-5.50', party: 'AT&T & Café', text: 'a <b> c', code: 'POS' }],
        pending: 1,
      },
    ]);
  });

  it('reads amounts however they are written', () => {
    const file = ofx(['-12,5', '+.50', '1.234,56', '-1,234.56', '0007', '-0.00'].map((each) => line(each)).join(''));
    expect(valuesOf(file, 'amount')).toEqual(['-12.5', '0.50', '1234.56', '-1234.56', '7', '0.00']);
  });

  it('keeps lines that share a FITID, and does not call it their id', () => {
    const file = ofx(['7', '7', '8', '000'].map((id) => line('-1.00', `<FITID>${id}`)).join(''));
    expect(valuesOf(file, 'bankId')).toEqual([undefined, undefined, '8', undefined]);
  });

  it('gives no balance where the bank dates it with zeros', () => {
    const [statement] = read(ofx('<LEDGERBAL><BALAMT>0.00<DTASOF>00000000</LEDGERBAL>'));
    expect(statement).toEqual({ account: { kind: 'bank' }, currency: 'USD', lines: [] });
  });

  it.each([
    ['CHARSET:1250', 'windows-1250', undefined, 'Łódź'],
    ['CHARSET:1252', 'utf-8', undefined, 'Łódź'],
    ['CHARSET:ISO-8859-1', 'windows-1252', undefined, 'Café €'],
    ['CHARSET:NONE', 'utf-16', undefined, 'Łódź'],
    ['CHARSET:1252', 'cp850', 'cp850', 'Müller'],
  ])('reads a file that says %s and is in %s', (charset, written, given, name) => {
    const file = iconv.encode(ofx(line('1', `<NAME>${name}`), `OFXHEADER:100\n${charset}\n`), written);
    expect(linesOf(file, given)[0].party).toBe(name);
  });

  it.each([
    ['badDate', line('1', '', '20261305')],
    ['badDate', line('1', '', '20260431')],
    ['badDate', line('1', '', '')],
    ['badAmount', line('')],
    ['badAmount', line('1.2.3')],
    ['noDirection', line('5.00', '<TRNTYPE>DEBIT') + line('9.00', '<TRNTYPE>CREDIT')],
    ['noDirection', line('5.00', '<TRNTYPE>DEBIT') + line('-9.00', '<TRNTYPE>CREDIT')],
    ['noCurrency', line('-5', '<CURRENCY><CURRATE>1.1<CURSYM>EUR</CURRENCY>')],
    ['unreadable', `<STMTTRN>${line('1')}`],
  ])('refuses with %s: %s', (problem, body) => {
    expect(read(ofx(body)).problem).toBe(problem);
  });
});

describe('camt', () => {
  const camt = (body) =>
    `<Document><BkToCstmrAcctRpt><Rpt><Acct><Id><IBAN>${IBAN}</IBAN></Id><Ccy>EUR</Ccy></Acct>${body}</Rpt></BkToCstmrAcctRpt></Document>`;
  const money = (amount, side) => `<Amt Ccy="EUR">${amount}</Amt><CdtDbtInd>${side}</CdtDbtInd>`;
  const entry = (rest = '', amount = money('30.00', 'DBIT')) =>
    `<Ntry>${amount}<BookgDt><DtTm>2026-01-31T23:30:00-08:00</DtTm></BookgDt>${rest}</Ntry>`;
  const payments = (...each) => `<NtryDtls>${each.map((body) => `<TxDtls>${body}</TxDtls>`).join('')}</NtryDtls>`;
  const party = (role, name, iban) =>
    `<${role}><Nm>${name}</Nm></${role}><${role}Acct><Id><IBAN>${iban}</IBAN></Id></${role}Acct>`;
  const balance = (type, amount) =>
    `<Bal><Tp><CdOrPrtry><Cd>${type}</Cd></CdOrPrtry></Tp>${money(amount, 'DBIT')}<Dt><Dt>2026-01-31</Dt></Dt></Bal>`;

  it('counts what is not booked, and reads any namespace prefix', () => {
    const file = camt(['BOOK', 'PDNG', '<Cd>PDNG</Cd>', '<Cd>INFO</Cd>'].map((s) => entry(`<Sts>${s}</Sts>`)).join(''));
    const [{ lines, pending }] = read(file.replace(/<(\/?)/g, '<$1ns2:'));
    expect({ lines, pending }).toEqual({ lines: [{ date: '2026-01-31', amount: '-30.00' }], pending: 3 });
  });

  it.each([
    ['OPBD', 'CLBD'],
    ['PRCD', 'ITBD'],
    ['ITBD', 'ITBD'],
  ])('takes %s and %s for the balances', (first, last) => {
    const [{ opening, closing }] = read(camt(balance(first, '1') + balance(last, '2') + balance('CLAV', '3')));
    expect([opening.amount, closing.amount]).toEqual(['-1', '-2']);
  });

  it('gives a batch its parts only where they add up', () => {
    const batch = (...amounts) => entry(payments(...amounts.map((each) => money(...each))));
    const file = camt(
      batch(['40.00', 'DBIT'], ['10.00', 'CRDT']) +
        batch(['20.00', 'DBIT'], ['9.50', 'DBIT']) +
        entry(payments('', '')),
    );
    expect(linesOf(file).map(({ amount, parts }) => [amount, parts?.map((part) => part.amount)])).toEqual([
      ['-30.00', ['-40.00', '10.00']],
      ['-30.00', undefined],
      ['-30.00', undefined],
    ]);
  });

  it.each([
    ['Dbtr', 'Cdtr'],
    ['Cdtr', 'Dbtr'],
  ])('keeps the direction of a reversal, and finds the customer as %s', (theirs, ours) => {
    const parties = `<RltdPties>${party(theirs, 'Customer', 'NL01')}${party(ours, 'Us', IBAN)}</RltdPties>`;
    expect(linesOf(camt(entry(`<RvslInd>true</RvslInd>${payments(parties)}`)))).toMatchObject([
      { amount: '-30.00', party: 'Customer', partyAccount: 'NL01' },
    ]);
  });

  it('finds the purpose where the bank put it', () => {
    const file = camt(
      [
        payments('<RmtInf><Ustrd>EREF+1 SVWZ+Rent</Ustrd><Ustrd>May</Ustrd></RmtInf>'),
        payments('<RmtInf><Strd><CdtrRefInf><Ref>RF18</Ref></CdtrRefInf></Strd></RmtInf>'),
        '<AddtlNtryInf>Account fee</AddtlNtryInf>',
        payments('<Refs><EndToEndId>INV-7</EndToEndId></Refs>'),
        payments('<Refs><EndToEndId>NOTPROVIDED</EndToEndId></Refs>'),
      ]
        .map((each) => entry(each))
        .join(''),
    );
    expect(valuesOf(file, 'text')).toEqual(['Rent May', 'RF18', 'Account fee', 'INV-7', undefined]);
  });

  it('reads a zip in the order of its days, and passes over what is no statement', () => {
    const day = (date) => writeCamt([statementOf([{ date, amount: '1.00' }])]);
    const other = Buffer.from('Hello');
    const zip = zipSync({ '01.02.xml': day('2026-02-01'), 'x/31.01.xml': day('2026-01-31'), 'a.pdf': other, b: other });
    expect(read(zip).map(({ closing }) => closing.date)).toEqual(['2026-01-31', '2026-02-01']);
  });

  it.each([
    ['badDate', `<Ntry>${money('1', 'CRDT')}</Ntry>`],
    ['badAmount', entry('', money('1e3', 'CRDT'))],
    ['noDirection', entry('', money('1', ''))],
    ['noDirection', entry('', money('-1', 'DBIT'))],
    ['noCurrency', entry('', money('1', 'CRDT').replace('EUR', 'USD'))],
    ['unreadable', '<Ntry>'],
  ])('refuses with %s: %s', (problem, body) => {
    expect(read(camt(body)).problem).toBe(problem);
  });
});

describe('MT940', () => {
  const message = (rows, { account = '1/2', from = 'F:C260101EUR0,', to = 'F:C260131EUR0,' } = {}) =>
    [':20:X', `:25:${account}`, `:60${from}`, ...rows, `:62${to}`, '-', ''].join('\r\n');
  const details = (...rows) => linesOf(message([':61:260105C1,NTRFNONREF', `:86:${rows.join('\r\n')}`]))[0];

  it('tells reversals from the letter of the currency', () => {
    const file = message(['C', 'D', 'CR', 'DR', 'RC', 'RD', 'RCR', 'CD'].map((mark) => `:61:260105${mark}5,NTRFX`));
    expect(valuesOf(file, 'amount')).toEqual(['5', '-5', '5', '-5', '-5', '5', '-5', '5']);
  });

  it.each([
    ['2512310102', '2026-01-02'],
    ['2601021231', '2025-12-31'],
    ['2602300302', '2026-03-02'],
    ['260230', '2026-02-28'],
    ['240230    ', '2024-02-29'],
  ])('books %s on %s', (dates, day) => {
    expect(valuesOf(message([`:61:${dates}D1,NMSC`]), 'date')).toEqual([day]);
  });

  it('joins wrapped rows before it looks for tags', () => {
    const rows = [
      '166?00GUTSCHRIFT?20EREF+77?21SV',
      'WZ+Rechnung Nummer RE-202?2',
      '26-0042?60Danke?31DE',
      '01?32Müller',
    ];
    expect(details(...rows)).toEqual({
      date: '2026-01-05',
      amount: '1',
      party: 'Müller',
      partyAccount: 'DE01',
      text: 'Rechnung Nummer RE-2026-0042 Danke',
      code: '166 GUTSCHRIFT',
    });
  });

  it.each([
    ['/TRTP/SEPA OVERBOEKING/IBAN/NL01/BIC/X/NAME/De Vr', 'ies/REMI/Factuur 7/2026/EREF/NOTPROVIDED'],
    ['/EREF/1//CNTP/NL01/INGBNL2A/De Vries/Delft//RE', 'MI/USTD//Factuur 7/2026/'],
  ])('reads Dutch keywords: %s', (...rows) => {
    expect(details(...rows)).toMatchObject({ party: 'De Vries', partyAccount: 'NL01', text: 'Factuur 7/2026' });
  });

  it('reads padded amounts, a name after the reference, and a closing balance with no currency', () => {
    const file = message([':61:260105D0000000000000044,95N030NONREF          De Vries'], { to: 'F:D26013144,95' });
    expect(read(file)).toMatchObject([
      { closing: { amount: '-44.95' }, lines: [{ amount: '-44.95', party: 'De Vries' }] },
    ]);
  });

  it('keeps free text whose rows look like a tag or an end', () => {
    expect(details('Card 10', ':30:15', '-', 'Shop').text).toBe('Card 10 :30:15 - Shop');
  });

  it('joins pages, keeps accounts apart, and passes over envelopes', () => {
    const file = [
      '{1:F01BANKDEFF}{2:O940}{4:\r\n',
      message([':61:260105C1,NTRF'], { to: 'M:C260105EUR1,' }),
      message([':61:260106C2,NTRF'], { from: 'M:C260105EUR1,', to: 'F:C260131EUR3,\r\n:86:Summary' }),
      message([], { account: 'NL01 EUR', from: 'F:D260101EUR9,5', to: 'F:D260131EUR9,5-}' }),
    ];
    expect(read(file.join(''))).toMatchObject([
      { opening: { amount: '0' }, closing: { amount: '3' }, lines: [{ amount: '1' }, { amount: '2' }] },
      { account: { id: 'NL01' }, closing: { amount: '-9.5' }, lines: [] },
    ]);
    expect(valuesOf(file.join(''), 'text')).toEqual([undefined, undefined]);
  });

  it.each([
    ['badDate', message([':61:261305C1,NTRF'])],
    ['badDate', message([':61:2601051399C1,NTRF'])],
    ['badAmount', message([':61:260105C1,2,3NTRF'])],
    ['cutOff', message([], { to: 'F:C260131EUR12' })],
    ['cutOff', message([]).replace(/:62F.*/, '') + message([])],
  ])('refuses with %s: %j', (problem, file) => {
    expect(read(file).problem).toBe(problem);
  });
});
