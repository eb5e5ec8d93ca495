// What a payment code holds: EPC for a SEPA transfer, Pix in Brazil and UPI in India. None needs a provider.
import { encode, type QrCodeGenerateResult } from 'uqr';
import { fold } from '../../../core/i18n/fold.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { isSepa, needsBic, type PaymentAccounts } from './accounts.js';

export interface Payee extends PaymentAccounts {
  name?: string;
  city?: string;
}

export interface AmountDue {
  amount: string;
  currency: string;
  /** What the bank's line should say, such as an invoice's number. */
  reference?: string;
}

export interface PaymentCode {
  scheme: 'epc' | 'pix' | 'upi';
  content: string;
}

const MAX_AMOUNT = '999999999.99';
const MAX_EPC_BYTES = 331;
const QUIET_ZONE = 4;

/** The currency decides the scheme. Undefined where the payee has no account for it, or nothing is due. */
export function paymentCodeFor(payee: Payee, due: AmountDue): PaymentCode | undefined {
  const exact = new Exact(due.amount);
  if (exact.lte(0) || exact.gt(MAX_AMOUNT)) return undefined;
  const [amount, reference] = [exact.toFixed(2), oneLine(due.reference ?? '')];
  const name = oneLine(payee.holder ?? payee.name ?? '');
  const { iban, bic = '', pixKey, upiId, city = '' } = payee;
  if (due.currency === 'EUR' && name && iban && isSepa(iban) && (bic || !needsBic(iban))) {
    const head = ['BCD', '002', '1', 'SCT', bic, cut(name, 70), iban, `EUR${amount}`, '', ''].join('\n');
    const room = MAX_EPC_BYTES - Buffer.byteLength(`${head}\n`);
    if (room > 0) return { scheme: 'epc', content: `${head}\n${cut(reference, 140, room)}`.trimEnd() };
  }
  if (due.currency === 'BRL' && pixKey) return { scheme: 'pix', content: pix(pixKey, name, city, amount, reference) };
  if (due.currency === 'INR' && upiId) return { scheme: 'upi', content: upi(upiId, name, amount, reference) };
}

/** The modules of its QR code, with the margin that a scanner needs. EPC prescribes the level of error correction. */
export function modulesOf({ content }: PaymentCode): QrCodeGenerateResult {
  return encode(content, { ecc: 'M', border: QUIET_ZONE });
}

/** The name and the city are required, but the payer's bank shows those that it has for the key. */
function pix(key: string, name: string, city: string, amount: string, reference: string): string {
  const field = (id: string, value: string): string => `${id}${String(value.length).padStart(2, '0')}${value}`;
  const plain = (text: string, length: number): string =>
    cut(oneLine(fold(text).replace(/[^a-z\d]/g, ' ')), length).toUpperCase();
  const fields = [
    field('00', '01'),
    field('26', field('00', 'br.gov.bcb.pix') + field('01', key)),
    field('52', '0000'),
    field('53', '986'),
    field('54', amount),
    field('58', 'BR'),
    field('59', plain(name, 25) || 'RECEBEDOR'),
    field('60', plain(city, 15) || 'BRASIL'),
    field('62', field('05', cut(plain(reference, 99).replaceAll(' ', ''), 25) || '***')),
    '6304',
  ].join('');
  return fields + crc16(fields);
}

/** CRC-16/CCITT-FALSE, as four hexadecimal digits. */
export function crc16(text: string): string {
  let crc = 0xffff;
  for (const byte of Buffer.from(text)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc.toString(16).toUpperCase().padStart(4, '0');
}

function upi(id: string, name: string, amount: string, reference: string): string {
  const payee = encodeURIComponent(cut(name, 99, 150) || (id.split('@')[0] ?? id));
  const note = reference && `&tn=${encodeURIComponent(cut(reference, 50))}`;
  return `upi://pay?pa=${id}&pn=${payee}&am=${amount}&cu=INR${note}`;
}

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

function cut(text: string, characters: number, bytes = Number.POSITIVE_INFINITY): string {
  const kept = [...text].slice(0, characters);
  while (Buffer.byteLength(kept.join('')) > bytes) kept.pop();
  return kept.join('').trimEnd();
}
