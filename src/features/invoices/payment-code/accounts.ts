// Where the business is paid. A wrong character would send a customer's money elsewhere, so each id is checked.
import { z } from 'zod';

export interface PaymentAccounts {
  /** The name that the bank has for them, where it is not the business's. */
  holder?: string;
  iban?: string;
  bic?: string;
  pixKey?: string;
  upiId?: string;
}

const IBAN_START = /(?<![A-Z\d])[A-Z]{2}\d\d/gi;
const MAX_PIX_KEY_LENGTH = 77;

// Each reader gives the id as it is stored, or undefined for what is none.

export function readIban(text: string): string | undefined {
  const iban = text.replace(/^IBAN:?|[\s.-]/gi, '').toUpperCase();
  if (!/^[A-Z]{2}\d\d[A-Z\d]{11,30}$/.test(iban)) return undefined;
  const digits = [...iban.slice(4), ...iban.slice(0, 4)].map((character) => Number.parseInt(character, 36)).join('');
  return BigInt(digits) % 97n === 1n && iban.length === (ibanLengthIn(iban) ?? iban.length) ? iban : undefined;
}

export function readBic(text: string): string | undefined {
  const bic = text.replace(/\s/g, '').toUpperCase();
  return /^[A-Z]{6}[A-Z\d]{2}([A-Z\d]{3})?$/.test(bic) ? bic : undefined;
}

/** An email address, a random key, a phone number with +55, a CPF or a CNPJ. */
export function readPixKey(text: string): string | undefined {
  const key = text.trim().toLowerCase();
  if (z.email().max(MAX_PIX_KEY_LENGTH).or(z.guid()).safeParse(key).success) return key;
  const bare = key.replace(/[\s()./-]/g, '').toUpperCase();
  const isCpf = /^\d{11}$/.test(bare) && hasCheckDigits(bare, 11);
  const isCnpj = /^[A-Z\d]{12}\d\d$/.test(bare) && hasCheckDigits(bare, 9);
  return /^\+55\d{10,11}$/.test(bare) || isCpf || isCnpj ? bare : undefined;
}

export function readUpiId(text: string): string | undefined {
  const id = text.trim().toLowerCase();
  return /^[\w.-]{2,99}@[a-z][a-z\d]{1,39}$/.test(id) ? id : undefined;
}

/** The first valid IBAN in a free text, such as "Sparkasse, DE89 3704 0044 0532 0130 00 BIC COBADEFF". */
export function ibanIn(text: string): string | undefined {
  for (const { index } of text.matchAll(IBAN_START)) {
    const rest = text.slice(index);
    // Elsewhere only the end of a word or a line tells where an IBAN ends.
    const length = ibanLengthIn(rest);
    const pattern = length
      ? new RegExp(`^(?:[A-Z\\d][\\s.-]?){${length - 1}}[A-Z\\d](?!\\d)`, 'i')
      : /^[A-Z\d]+(?: \d+)*/i;
    const iban = readIban(pattern.exec(rest)?.[0] ?? '');
    if (iban) return iban;
  }
}

/** Only what is labelled so, as in "Chave Pix: ana@example.com", since any email or phone number would pass. */
export function pixKeyIn(text: string): string | undefined {
  return readPixKey(afterLabel('pix(?: key)?(?: \\(?(?:cpf|cnpj|e-?mail)\\)?)?', text));
}

export function upiIdIn(text: string): string | undefined {
  return readUpiId(afterLabel('(?:upi|vpa)(?: id)?', text));
}

function afterLabel(label: string, text: string): string {
  return new RegExp(`(?:^|[\\s,;(])${label}[\\s:=–-]+([^\\s,;()]+)`, 'i').exec(text)?.[1]?.replace(/\.$/, '') ?? '';
}

export function isSepa(iban: string): boolean {
  return ibanLengthIn(iban) !== undefined;
}

/** A transfer to a SEPA country outside the European Economic Area needs the BIC. */
export function needsBic(iban: string): boolean {
  return BEYOND_EEA.includes(iban.slice(0, 2));
}

export function groupedIban(iban: string): string {
  return iban.replace(/.{4}(?!$)/g, '$& ');
}

// The SEPA countries, each with the length of its IBANs.
const EEA = `AT20 BE16 BG22 CY28 CZ24 DE22 DK18 EE20 ES24 FI18 FR27 GR27 HR21 HU28 IE22 IS26 IT27 LI21 LT20 LU20 LV21 MT31
  NL18 NO15 PL28 PT25 RO24 SE24 SI19 SK24`;
const BEYOND_EEA = 'AD24 AL28 CH21 GB22 GI23 MC27 MD24 ME22 MK19 RS22 SM27 VA22';
const LENGTHS = new Map(`${EEA} ${BEYOND_EEA}`.split(/\s+/).map((each) => [each.slice(0, 2), Number(each.slice(2))]));

function ibanLengthIn(text: string): number | undefined {
  return LENGTHS.get(text.slice(0, 2).toUpperCase());
}

/** Brazil's two check digits. The weights rise from 2 at the right, and start again after `maxWeight`. */
function hasCheckDigits(id: string, maxWeight: number): boolean {
  const values = [...id].map((character) => character.charCodeAt(0) - 48);
  const fits = (place: number): boolean => {
    const before = values.slice(0, place).reverse();
    const sum = before.reduce((total, value, index) => total + value * (2 + (index % (maxWeight - 1))), 0);
    return ((sum * 10) % 11) % 10 === values.at(place);
  };
  return new Set(values).size > 1 && fits(-2) && fits(-1);
}
