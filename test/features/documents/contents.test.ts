import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument } from '@cantoo/pdf-lib';
import { describe, expect, it } from 'vitest';
import { openFile } from '../../../src/features/documents/contents.js';
import { formatOf } from '../../../src/features/documents/kinds.js';
import parseOffice from '../../../src/features/documents/office.js';
import parsePdf from '../../../src/features/documents/pdf.js';
import { countAmounts } from '../../../src/features/documents/printed.js';
import { pdf, SCAN, zip } from './samples.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const OLD_OFFICE = latin1('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1');
const shared = process.env.KONTOR_SHARED;

it.each([
  ['photo', latin1('\xff\xd8\xff\xe0')],
  ['photo', latin1('RIFF\0\0\0\0WEBP')],
  ['pdf', latin1('\r\n%PDF-1.4')],
  ['csv', latin1('Kontoauszug\n\nDatum;Text;Betrag\n01.02.25;B\xe4cker;-3,50\n02.02.25;Miete;-900,00')],
  ['csv', Buffer.from('\ufeffdate\tamount\r\n2025-02-01\t3.50', 'utf16le')],
  ['csv', latin1('name,city\n"Acme, Inc.",Reno\n')],
  ['text', latin1('Dear Sir, we write to say, with regret, no.\nYours, as ever, Ann, clerk')],
  ['text', latin1('A PDF starts with %PDF-1.4')],
  ['unknown', latin1('\0\0\0\x18ftypheic\0\0\0\0')],
  ['unknown', OLD_OFFICE],
  ['locked', Buffer.concat([OLD_OFFICE, Buffer.from('EncryptedPackage', 'utf16le')])],
])('tells %s by its bytes, whatever its name', (kind, bytes) => {
  expect(formatOf(bytes, 'scan.pdf').kind).toBe(kind);
});

it('gives the text of a PDF in its columns, and a picture of a scanned page', async () => {
  const rows = 'Date\tText\tDebit\tCredit\n01.02.\tRent for February\t900.00\n02.02.\tAcme\t\t1,200.00';
  const { pages } = await openFile((await pdf('a.pdf', [rows, SCAN, ''])).bytes, '');
  const [head, debit, credit] = pages[0].text.split('\n');
  expect([debit.indexOf('900.00'), credit.indexOf('1,200.00')]).toEqual([
    head.indexOf('Debit'),
    head.indexOf('Credit'),
  ]);
  expect(pages.map(({ image }) => image && formatOf(Buffer.from(image.bytes), '').kind)).toEqual([
    undefined,
    'photo',
    undefined,
  ]);
});

it('gives the pages of a DOCX without deleted text', async () => {
  const body = `<w:p><w:r><w:t xml:space="preserve">M&#252;ller &amp; </w:t><w:delText>Father</w:delText><w:t>Son</w:t></w:r></w:p>
    <w:p><w:r><w:br w:type="page"/><w:t>Rent</w:t></w:r></w:p>`;
  expect(await openFile(zip({ 'word/document.xml': body }), '')).toMatchObject({
    format: { kind: 'docx' },
    pages: [{ text: 'Müller & Son\n' }, { text: 'Rent\n' }],
  });
});

/** Its directory declares 200 MB. */
function swollen(): Buffer {
  const bytes = zip({ 'word/document.xml': `<w:t>${randomBytes(300_000).toString('hex')}</w:t>` });
  bytes.writeUInt32LE(200e6, bytes.lastIndexOf('PK\x01\x02') + 24);
  return bytes;
}

// A sandbox takes seconds to start, so a parser's own verdicts are taken from it directly.
it.each([
  ['locked', async () => parsePdf((await pdf('', ['Secret'], { userPassword: 'open sesame' })).bytes)],
  ['broken', () => openFile(latin1('%PDF-1.7\nand nothing more'), '')],
  ['pages', async () => parsePdf((await pdf('', Array(201).fill(''))).bytes)],
  ['scannedPages', async () => parsePdf((await pdf('', Array(21).fill(SCAN))).bytes)],
  ['unpackedMb', () => parseOffice(swollen())],
  ['unknown', () => parseOffice(zip({ 'holiday.jpg': '' }))],
  ['characters', () => openFile(Buffer.alloc(1_000_001, 'a'), '')],
  ['empty', () => openFile(latin1(' \n'), '')],
])('names the problem "%s"', async (problem, open) => {
  expect(await open()).toMatchObject({ problem });
});

const docx = (body: string) => zip({ 'word/document.xml': body });

it.each([
  ['words in a DOCX', () => parseOffice(docx(`<w:t>${'word '.repeat(200_001)}</w:t>`))],
  ['spaces in a DOCX', () => parseOffice(docx(`<w:t>a${' '.repeat(9e6)}</w:t>`))],
  ['page breaks in a DOCX', () => parseOffice(docx('<w:br w:type="page"/>'.repeat(20_000)))],
  ['words in a PDF', async () => parsePdf(await finePrint())],
])('the parser itself refuses too many %s', async (_, parse) => {
  expect((await parse()).problem).toBe('characters');
});

/** One page with 1,100,000 letters. */
async function finePrint() {
  const document = await PDFDocument.create();
  document.addPage().drawText(`${'i'.repeat(5000)}\n`.repeat(220), { x: 10, y: 800, size: 0.4, lineHeight: 3 });
  return document.save();
}

describe.skipIf(!shared)('public files', () => {
  const filesIn = (folder: string) =>
    readdirSync(join(shared, 'public', folder)).map((name) => join(shared, 'public', folder, name));

  it('takes every bank export for a spreadsheet, with no name to go by', () => {
    const others = filesIn('bank-csv').filter((path) => formatOf(readFileSync(path), '').kind !== 'csv');
    expect(others).toEqual([]);
  });

  it("finds each invoice's published total in its text", async () => {
    for (const path of filesIn('invoices').filter((each) => each.endsWith('.pdf'))) {
      const [{ amount }] = JSON.parse(readFileSync(path.replace(/pdf$/, 'json'), 'utf8'));
      const { pages } = await parsePdf(readFileSync(path));
      expect(countAmounts(pages.map(({ text }) => text).join('\n'))(String(amount)), path).toBeGreaterThan(0);
    }
  });
});
