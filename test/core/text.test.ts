import { expect, it } from 'vitest';
import { decodePieces, decodeText } from '../../src/core/text.js';
import { readReply } from '../../src/features/connectors/kinds/openapi/reply.js';
import { formatOf } from '../../src/features/documents/kinds.js';
import { findEncoding } from '../../src/features/imports/reading/encoding.js';

const bytesOf = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const TEXT = 'Date;Payee;Amount\n2026-03-04;Bäcker „Žižkov“ 🥨;3,50 €';

function sourceOf(bytes, size) {
  async function* read() {
    for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
  }
  return { name: 'a.csv', size: bytes.length, read };
}

async function imported(bytes, size = 100, given = undefined) {
  const source = sourceOf(bytes, size);
  let text = '';
  for await (const piece of decodePieces(source.read(), await findEncoding(source, 'en', given))) text += piece;
  return text;
}

it.each([
  ['nothing', bytesOf(''), ''],
  ['UTF-8', Buffer.from(TEXT), TEXT],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`), TEXT],
  ['UTF-16', utf16(`\ufeff${TEXT}`), TEXT],
  ['big-endian UTF-16', utf16(`\ufeff${TEXT}`).swap16(), TEXT],
  ['the signs that Latin-1 lacks', bytesOf('\x84\x8akoda\x93 \x96 5 \x80'), '„Škoda“ – 5 €'],
  ['a short Spanish line', bytesOf('Se\xf1or Mu\xf1oz;5'), 'Señor Muñoz;5'],
  ['a short French line', bytesOf('Cr\xe8me;\xa35'), 'Crème;£5'],
  ['a short Portuguese line', bytesOf('S\xe3o Jo\xe3o;5'), 'São João;5'],
  ['an accent as the last byte', bytesOf('Caf\xe9'), 'Café'],
  ['a first letter that is half of a mark', bytesOf('\xfeorn;5'), 'þorn;5'],
  ['one accent after much ASCII', bytesOf(`${'Taxi;9\n'.repeat(50)}B\xe4r;1`), `${'Taxi;9\n'.repeat(50)}Bär;1`],
])('reads %s, whole and in pieces that split characters', async (_, bytes, text) => {
  expect(decodeText(bytes)).toBe(text);
  for (const size of [2, 3, 100]) expect(await imported(bytes, size)).toBe(text);
});

it('imports UTF-16 without a mark', async () => {
  expect(await imported(utf16(TEXT))).toBe(TEXT);
  expect(await imported(utf16(TEXT).swap16())).toBe(TEXT);
});

it('asks about an import that is not Western, and reads it in the encoding given', async () => {
  const taxi = bytesOf('\xd2\xe0\xea\xf1\xe8;9');
  await expect(imported(taxi)).rejects.toThrow('shows the file’s letters correctly');
  expect(await imported(taxi, 100, 'windows-1251')).toBe('Такси;9');
  expect(await imported(bytesOf('B\x84cker'), 100, 'cp850')).toBe('Bäcker');
  await expect(imported(taxi, 100, 'klingon')).rejects.toThrow('no encoding "klingon"');
});

it('does not take a failed read for a sign of Windows-1252', async () => {
  let reads = 0;
  async function* read() {
    yield Buffer.from('Bäcker');
    if (++reads === 1) throw new Error('Connection lost');
  }
  await expect(findEncoding({ name: 'a.csv', size: 7, read }, 'en')).rejects.toThrow('Connection lost');
});

it('takes a long UTF-8 file for text when its sample ends inside a character', () => {
  expect(formatOf(Buffer.from('あ'.repeat(20_000)), 'notes').kind).toBe('text');
});

it.each([
  ['application/json', Buffer.from('\ufeff"Bär €"')],
  ['application/json; charset=windows-1252', bytesOf('"B\xe4r \x80"')],
  ['application/json; charset="ISO-8859-1"', bytesOf('"B\xe4r \x80"')],
])("reads an API's reply in %s", async (type, bytes) => {
  const response = new Response(bytes, { headers: { 'content-type': type } });
  expect((await readReply(response, { url: 'http://127.0.0.1/', headers: {} }, false)).data).toBe('Bär €');
});
