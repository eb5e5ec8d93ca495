// Whole files: what every format has in common, the limits, and public samples.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { bankFormatOf, readStatements } from '../../../../src/features/imports/bank-formats/index.js';
import { LIMITS } from '../../../../src/features/imports/bank-formats/limits.js';
import parseBankFile from '../../../../src/features/imports/bank-formats/parser.js';
import { statementOf, WRITERS, writeCamt, writeMt940, writeOfx } from './support.js';

const read = (bytes, locale = 'en') => readStatements(bytes, { locale });
const LINE = { date: '2026-01-05', amount: '-12.50', party: 'Müller & Söhne', text: 'Rent' };
const ONE = [statementOf([LINE])];

describe('any transactions', () => {
  const optional = (value) => fc.option(value, { nil: undefined });
  const words = (maxLength) =>
    fc
      .string({ unit: fc.constantFrom(...'abcXYZ0189äßé€&<>\'"/-.,   '), maxLength, size: 'max' })
      .map((text) => text.replace(/ +/g, ' ').trim() || undefined);
  const amount = fc.integer({ min: -1e9, max: 1e9 }).map((cents) => new Decimal(cents).div(100).toFixed(2));
  const line = fc.record({
    date: fc.integer({ min: 0, max: 1500 }).map((n) => new Date(Date.UTC(2023, 11, n)).toISOString().slice(0, 10)),
    amount,
    party: words(54),
    partyAccount: optional(fc.stringMatching(/^NL\d\dBANK\d{10}$/)),
    text: words(300),
  });
  const accounts = fc.array(fc.tuple(fc.array(line, { minLength: 1 }), amount, fc.constantFrom('EUR', 'USD', 'CHF')), {
    minLength: 1,
    maxLength: 3,
  });
  const drawn = accounts.map((each) =>
    each
      .map(([lines, opening, currency], at) =>
        statementOf(
          lines.map((line, n) => ({ ...line, bankId: `B${n}` })),
          { id: `DE0${at}`, opening, currency },
        ),
      )
      .sort((a, b) => a.closing.date.localeCompare(b.closing.date)),
  );
  // Each format has codes of its own.
  const withoutCodes = (key, value) => (key === 'code' ? undefined : value);

  it('read back equal from every format', () => {
    const property = fc.property(drawn, (statements) => {
      for (const [format, write] of Object.entries(WRITERS)) {
        const expected = format.startsWith('OFX') ? statements.map(({ opening, ...rest }) => rest) : statements;
        expect(JSON.parse(parseBankFile({ bytes: write(statements) }).json, withoutCodes), format).toEqual(expected);
      }
    });
    fc.assert(property, { seed: 940, numRuns: 60 });
  });

  it.each(Object.keys(WRITERS))('are never read in part from %s that is cut off', (format) => {
    const bytes = WRITERS[format]([statementOf([LINE, LINE])]);
    const attempt = (length) => {
      try {
        const { json } = parseBankFile({ bytes: bytes.subarray(0, length) });
        return json ? JSON.parse(json)[0].lines.length : 'refused';
      } catch {
        return 'refused';
      }
    };
    expect(new Set(Array.from({ length: bytes.length + 1 }, (_, length) => attempt(length)))).toEqual(
      new Set(['refused', 2]),
    );
  });

  it('come back from the sandbox, 10,000 at once', async () => {
    const statements = [statementOf(Array.from({ length: 10_000 }, (_, n) => ({ ...LINE, bankId: `B${n}` })))];
    expect(await read(writeCamt(statements))).toEqual(statements);
  });
});

describe('telling formats', () => {
  it.each(Object.keys(WRITERS))('knows %s', (format) => {
    expect(bankFormatOf(WRITERS[format](ONE))).toBe(/ofx|camt|mt940/.exec(format.toLowerCase())[0]);
  });

  it.each([
    ['a workbook', zipSync({ 'xl/worksheets/sheet1.xml': Buffer.from('<a/>') })],
    ['a document', zipSync({ '[Content_Types].xml': Buffer.from('<a/>') })],
    ['a CSV file that quotes tags', 'Date,Text\n2026-01-05,<OFX> <BkToCstmrStmt> :25: :60F:'],
    ['other XML', '<?xml version="1.0"?><Invoice/>'],
    ['an empty file', ''],
  ])('leaves %s to other readers', (_what, file) => {
    expect(bankFormatOf(Buffer.from(file))).toBeUndefined();
  });
});

describe('refusals', () => {
  const camtWith = (xml) => Buffer.from(writeCamt(ONE).toString().replace('<Ntry>', `${xml}<Ntry>`));
  const mt940Rows = (rows) => Buffer.from(`:25:1\n:60F:C260101EUR0,\n${rows}:62F:C260101EUR0,\n`);
  const long = [statementOf([{ ...LINE, text: 'x'.repeat(LIMITS.textLength + 1) }])];
  const empties = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [n, new Uint8Array()]));

  it.each([
    ['unpacked bytes', () => zipSync({ 'a.xml': new Uint8Array(LIMITS.bytes + 1) }, { level: 0 })],
    ['entries', () => zipSync(empties(LIMITS.entries + 1), { level: 0 })],
    ['statements', () => Buffer.concat(Array(LIMITS.statements + 1).fill(mt940Rows('')))],
    ['lines', () => mt940Rows(':61:260105C1,NTRF\n'.repeat(LIMITS.lines + 1))],
    ['nesting in camt', () => camtWith('<a>'.repeat(LIMITS.depth))],
    ['nesting in OFX', () => Buffer.from(`<OFX>${'<PAYEE>'.repeat(LIMITS.depth)}</OFX>`)],
    ['a text in camt', () => writeCamt(long)],
    ['a text in OFX', () => writeOfx(long)],
    ['a text in MT940', () => mt940Rows(`:61:260105C1,NTRF\n:86:${long[0].lines[0].text}\n`)],
  ])('the parser has a limit on %s', (_what, file) => {
    expect(parseBankFile({ bytes: file() }).problem).toBe('tooLarge');
  });

  it.each([
    ['limit', 'is too large', () => Buffer.alloc(LIMITS.bytes + 1)],
    ['invalid', 'stops in the middle', () => writeCamt(ONE).subarray(0, -30)],
    ['invalid', 'I cannot read this bank file', () => WRITERS['zipped camt'](ONE).subarray(0, -30)],
    ['invalid', 'no account statement', () => zipSync({ 'photo.jpg': Buffer.from('JFIF') })],
  ])('the user hears %s: “%s”', async (code, message, file) => {
    await expect(read(file())).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
  });

  it("show a bad date, in the user's language", async () => {
    const file = writeMt940([{ ...ONE[0], lines: [{ ...LINE, date: '2026-13-05' }] }]);
    await expect(read(file, 'de-DE')).rejects.toThrow(/^Ein Datum .* „20261305“/);
  });
});

describe.skipIf(!process.env.KONTOR_SHARED)('public statements', () => {
  const file = (name) => readFileSync(join(process.env.KONTOR_SHARED, 'public/statements', name));
  const samples = process.env.KONTOR_SHARED ? Object.entries(JSON.parse(file('expected.json').toString())) : [];

  it.each(samples)('%s', async (name, { format, note, ...expected }) => {
    const statements = await read(file(name));
    const amounts = statements.flatMap(({ lines }) => lines.map(({ amount }) => new Decimal(amount)));
    const total = (keep) =>
      Decimal.sum(0, ...amounts.filter(keep))
        .abs()
        .toFixed(2);
    expect(bankFormatOf(file(name))).toBe(format.toLowerCase().split('.')[0]);
    expect({
      currency: [...new Set(statements.map(({ currency }) => currency))].join(),
      lines: amounts.length,
      money_in: total((amount) => amount.gt(0)),
      money_out: total((amount) => amount.lt(0)),
      closing: statements.at(-1).closing?.amount,
    }).toMatchObject(expected);
  });
});
