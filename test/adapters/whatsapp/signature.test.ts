import { expect, test } from 'vitest';
import { hasValidSignature, sign } from '../../../src/adapters/whatsapp/signature.js';

const body = Buffer.from('{"body":"caf\\u00e9 1\\/2"}');
const signature = sign(body, 'secret');

test('signs as in the second example of RFC 4231', () => {
  expect(sign(Buffer.from('what do ya want for nothing?'), 'Jefe')).toBe(
    'sha256=5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843',
  );
});

test('accepts the bytes that were signed, and not the same JSON written another way', () => {
  expect(hasValidSignature(body, signature, 'secret')).toBe(true);
  expect(hasValidSignature(Buffer.from(JSON.stringify(JSON.parse(body.toString()))), signature, 'secret')).toBe(false);
});

test.each([
  ['no header', undefined],
  ['an empty header', ''],
  ['another secret', sign(body, 'other')],
  ['no prefix', signature.slice('sha256='.length)],
  ['a cut signature', signature.slice(0, -2)],
  ['a doubled header', `${signature}, ${signature}`],
  ['as many characters in more bytes', `${signature.slice(0, -1)}é`],
])('refuses %s', (_, header) => {
  expect(hasValidSignature(body, header, 'secret')).toBe(false);
});
