import { expect, it } from 'vitest';
import { referencesIn, squeezed, wordingOf } from '../../../src/features/banking/matching/wording.js';
import {
  ibanIn,
  pixKeyIn,
  readBic,
  readIban,
  readPixKey,
  readUpiId,
  upiIdIn,
} from '../../../src/features/invoices/payment-code/accounts.js';
import { crc16, modulesOf, paymentCodeFor } from '../../../src/features/invoices/payment-code/codes.js';

const IBAN = 'DE89370400440532013000';
const PAYEE = { name: 'São João Ltda.', iban: IBAN, pixKey: 'a@b.com', upiId: 'shop@okbank' };
const codeFor = (currency, payee = {}, due = {}) =>
  paymentCodeFor({ ...PAYEE, ...payee }, { amount: '12.3', currency, reference: 'RE-2026/042', ...due });

it.each([
  [pixKeyIn, 'Banco do Brasil. Chave Pix: Ana@example.com.', 'ana@example.com'],
  [pixKeyIn, 'PIX (CPF): 529.982.247-25', '52998224725'],
  [pixKeyIn, 'No Pix. Ask ana@example.com', undefined],
  [upiIdIn, 'SBI 1234, UPI ID: shop@okbank', 'shop@okbank'],
  [readIban, 'iban: de89 3704 0044 0532 0130 00', IBAN],
  [readIban, 'DE89 3704 0044 0532 0130 01', undefined],
  [readIban, 'SA0380000000608010167519', 'SA0380000000608010167519'],
  [readBic, 'cobadeff xxx', 'COBADEFFXXX'],
  [readBic, 'COBADEF', undefined],
  [readPixKey, '529.982.247-25', '52998224725'],
  [readPixKey, '529.982.247-26', undefined],
  [readPixKey, '111.111.111-11', undefined],
  [readPixKey, '11.222.333/0001-81', '11222333000181'],
  [readPixKey, '12.ABC.345/01DE-35', '12ABC34501DE35'],
  [readPixKey, '+55 (11) 91234-5678', '+5511912345678'],
  [readPixKey, '(11) 91234-5678', undefined],
  [readPixKey, 'Loja@Example.com', 'loja@example.com'],
  [readUpiId, 'Shop.1@okHDFCbank', 'shop.1@okhdfcbank'],
  [readUpiId, 'shop@gmail.com', undefined],
  [readUpiId, 'a&am=1@bank', undefined],
  [ibanIn, 'VAT DE123456789, Sparkasse DE89 3704 0044 0532 0130 00 BIC COBADEFF', IBAN],
  [ibanIn, 'BE68 5390 0754 7034 BIC GKCC BEBB', 'BE68539007547034'],
  [ibanIn, 'DE89 3704 0044 0532 0130 001', undefined],
  [ibanIn, 'Sort code 12-34-56', undefined],
])('%o reads %s as %s', (read, text, id) => {
  expect(read(text)).toBe(id);
});

it("gives the checksum of the central bank's example of a Pix code", () => {
  const example =
    '00020126580014br.gov.bcb.pix0136123e4567-e12b-12d1-a456-4266554400005204000053039865802BR5913Fulano de Tal6008BRASILIA62070503***6304';
  expect(crc16(example)).toBe('1D3D');
});

it('has a code only for an amount that is due, in a currency that an account takes', () => {
  expect(['EUR', 'BRL', 'INR', 'USD'].map((currency) => codeFor(currency)?.scheme)).toEqual([
    'epc',
    'pix',
    'upi',
    undefined,
  ]);
  for (const amount of ['0', '-5', '1000000000']) expect(codeFor('EUR', {}, { amount })).toBeUndefined();
  const swiss = { iban: 'CH9300762011623852957' };
  expect([codeFor('EUR', swiss), codeFor('EUR', { ...swiss, bic: 'UBSWCHZH' })?.scheme]).toEqual([undefined, 'epc']);
});

it('keeps an EPC code within its lines, bytes and size, whatever the texts', () => {
  const code = codeFor('EUR', { holder: `A\nDE00 ${'山'.repeat(80)}` }, { reference: 'ü'.repeat(200) });
  expect(code.content.split('\n').slice(6, 8)).toEqual([IBAN, 'EUR12.30']);
  expect(Buffer.byteLength(code.content)).toBeLessThanOrEqual(331);
  expect(modulesOf(code).version).toBeLessThanOrEqual(13);
});

it("writes a number into a Pix code so that the statement's matcher finds it", () => {
  const [, txid] = /0509(\w{9})6304/.exec(codeFor('BRL').content);
  expect(referencesIn(wordingOf({ text: `PIX RECEBIDO ${txid}` }))).toContain(squeezed('RE-2026/042'));
});
