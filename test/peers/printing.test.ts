// The logo, added fonts and the scripts of charts. Each is tried in the sandbox, which is a process.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Resvg } from '@resvg/resvg-js';
import { expect, it } from 'vitest';
import outlineTexts from '../../src/features/reports/chart/outlines.js';
import { toPng } from '../../src/features/reports/chart/picture.js';
import { text } from '../../src/features/reports/chart/svg.js';
import { useSender } from '../features/documents/sender.js';
import { useBusiness } from '../features/invoices/business.js';
import { act, pagesOf } from '../features/invoices/support.js';
import { call } from '../support/model.js';

const { k, people, done, draft, refusal } = useBusiness();
const { send } = useSender(k);
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><circle cx="15" cy="15" r="12"/></svg>';
const PICTURE = new Resvg(SVG, { font: { loadSystemFonts: false } }).render().asPng();
/** Only this font has the letter, which so stands in for Chinese. */
const [FONT, LETTER] = [
  readFileSync(createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf')),
  '𝔄',
];

const stored = async (bytes) =>
  (await done('store_file', { name: 'file', media_type: 'a/b', base64: bytes.toString('base64') })).data.id;
const bytesOf = async ({ files }) =>
  Buffer.from((await k.db.file.findUnique({ where: { id: files[0].fileId } })).bytes);
const preview = async ({ id }) => bytesOf(await act(k, people.ada, 'send_invoice_pdf', { invoice: `#${id}` }));

it('takes a logo that an admin sends in chat, and none that is damaged', async () => {
  const damaged = Buffer.concat([PICTURE.subarray(0, 60), Buffer.alloc(40), PICTURE.subarray(-12)]);
  for (const bytes of [damaged, Buffer.from('no picture')])
    expect((await act(k, people.ada, 'set_logo', { file_id: await stored(bytes) })).message).toMatch(
      /cannot use that file/,
    );

  k.model.script(call('document', { title: 'Logo', summary: '', has_text: false, is_logo: true }));
  const proposal = await send(people.ada, { name: 'logo.png', mimeType: 'image/png', bytes: PICTURE }, undefined, {
    caption: 'Our logo',
  });
  expect((await people.ada.press(proposal, 'Approve')).text).toMatch(/^✅.*Logo/);
  expect(await k.rows('document')).toEqual([]);
  const drafted = await draft();
  expect((await preview(drafted)).includes('/Subtype /Image')).toBe(true);
  await done('set_logo', { file_id: null });
  expect((await preview(drafted)).includes('/Subtype /Image')).toBe(false);
});

it('refuses a letter on an invoice and warns of it on a chart, until a font has it', async () => {
  const drafted = await draft([{ description: `Type ${LETTER}`, unit_price: '5' }]);
  const chart = {
    kind: 'bar',
    subtitle: '',
    locale: 'en',
    notes: [],
    show: String,
    points: [{ key: 'a', label: 'A' }],
    series: [{ label: 'B', values: ['1'] }],
  };
  const heightWith = async (title) => (await toPng({ ...chart, title }, k.db)).readUInt32BE(20);
  expect(await refusal('issue_invoice', { invoice: `#${drafted.id}` })).toMatch(/cannot print 𝔄.*add a font/);
  expect(await heightWith(LETTER)).toBeGreaterThan(await heightWith('A'));

  expect((await act(k, people.ada, 'install_font', { file_id: await stored(PICTURE) })).message).toMatch(
    /TTF, OTF or TTC/,
  );
  expect(await act(k, people.ada, 'install_font', { file_id: await stored(FONT) })).toMatchObject({ status: 'done' });
  expect((await pagesOf(await preview(drafted))).join()).toMatch(/Type\s*𝔄/);
  expect(await heightWith(LETTER)).toBe(await heightWith('A'));
});

it("draws a chart's Devanagari and Thai as shapes, and leaves other text alone", () => {
  const svg = ['किराना', 'ค่า น้ำ', 'Fuel & oil'].map((words) => text(0, 0, words, { size: 10 })).join('');
  expect(outlineTexts({ svg, fonts: [] })).toMatch(/^(<path d="M[^<]+<\/path>){2}<text [^>]+>Fuel &amp; oil<\/text>$/);
});
