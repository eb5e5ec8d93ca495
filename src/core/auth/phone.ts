import { isSupportedCountry, type PhoneNumber, parseDigits, parsePhoneNumberFromString } from 'libphonenumber-js/max';
import { plainDigits } from '../i18n/numerals.js';

// Brazilian landlines start with 2 to 5, so only a number that starts with 6 to 9 can lack the extra 9.
const BRAZIL_SHORT = /^(55\d\d)([6-9]\d{7})$/;
const BRAZIL_LONG = /^(55\d\d)9([6-9]\d{7})$/;
const MEXICO_LONG = /^521(\d{10})$/;
const ARGENTINA_LONG = /^549(\d{10})$/;

/** No country has the code 999, so these numbers can reach nobody. */
const UNASSIGNED = /^999\d{8}$/;
/** With the country code. */
const MOBILE_LENGTHS = [9, 10, 11, 12, 13, 14];

/** The same digits for every form in which WhatsApp may show one number. */
export function phoneKey(waId: string): string {
  return waId
    .replace(/\D/g, '')
    .replace(BRAZIL_SHORT, '$19$2')
    .replace(MEXICO_LONG, '52$1')
    .replace(ARGENTINA_LONG, '54$1');
}

/** The number's second form, to try when Meta refuses the first with error 131030. */
export function otherForm(waId: string): string | undefined {
  const digits = waId.replace(/\D/g, '');
  const key = phoneKey(digits);
  if (key !== digits) return key;
  const other = key
    .replace(BRAZIL_LONG, '$1$2')
    .replace(/^52(\d{10})$/, '521$1')
    .replace(/^54(\d{10})$/, '549$1');
  return other === key ? undefined : other;
}

/** A typed number in E.164, with its plus. It need only be possible: new ranges open faster than lists are updated. */
export function parsePhone(typed: string, locale: string): string | undefined {
  const text = plainDigits(typed.normalize('NFKC'));
  if (!/^[\s(]*\+?[\d\p{Pd}\s()./−]+$/u.test(text)) return undefined;
  const digits = parseDigits(text);
  const abroad = text.includes('+') ? digits : /^00(\d+)/.exec(digits)?.[1];
  if (UNASSIGNED.test(abroad ?? digits)) return `+${abroad ?? digits}`;
  return (abroad === undefined ? readBare(digits, locale) : international(abroad))?.number;
}

/**
 * Whether WhatsApp could reach a number that `parsePhone` gave. A range that no list knows yet passes. A known range of
 * mobiles with a digit too few or too many does not, nor does a first digit that no area code has.
 */
export function isReachable(phone: string): boolean {
  const digits = phone.slice(1);
  const parse = (form: string): PhoneNumber | undefined => parsePhoneNumberFromString(`+${form}`);
  if ([digits, phoneKey(digits)].some((form) => parse(form)?.isValid())) return true;
  if (/^1[01]/.test(digits) || parse(digits)?.nationalNumber.startsWith('0')) return false;
  return !MOBILE_LENGTHS.some((length) => parse(digits.padEnd(length, '0').slice(0, length))?.getType() === 'MOBILE');
}

/**
 * Digits with no plus can often be read both ways: 51 98765 4321 is a mobile in Porto Alegre and one in Peru.
 * The national reading wins when the digits are too few for most international numbers, when they are a valid
 * number just as the region writes it, or when they are a valid mobile that only lacks its trunk prefix and
 * make no sense abroad. Otherwise they are taken as WhatsApp shows numbers: international, with no plus.
 */
function readBare(digits: string, locale: string): PhoneNumber | undefined {
  const home = national(digits, locale);
  const abroad = international(digits);
  if (!home || !abroad) return home ?? (digits.length > 10 || abroad?.isValid() ? abroad : undefined);
  if (digits.length <= 10) return home;
  if (home.isValid() && parseDigits(home.formatNational()) === digits) return home;
  // Meta's test numbers start with +1 555, which no list holds as valid.
  const makesSenseAbroad = abroad.isValid() || digits.startsWith('1555');
  return home.getType() === 'MOBILE' && !makesSenseAbroad ? home : abroad;
}

function international(digits: string): PhoneNumber | undefined {
  return ifPossible(parsePhoneNumberFromString(`+${digits.replace(MEXICO_LONG, '52$1')}`));
}

function national(digits: string, locale: string): PhoneNumber | undefined {
  const region = new Intl.Locale(locale).maximize().region ?? '';
  return isSupportedCountry(region) ? ifPossible(parsePhoneNumberFromString(digits, region)) : undefined;
}

function ifPossible(phone: PhoneNumber | undefined): PhoneNumber | undefined {
  return phone?.isPossible() ? phone : undefined;
}
