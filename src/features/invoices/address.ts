// A postal address: as lines for an envelope, and in the parts that an e-invoice needs.
import { fold } from '../../core/i18n/fold.js';
import { LANGUAGES } from '../../core/i18n/translate.js';

export interface PostalAddress {
  street: string[];
  postalCode?: string;
  city?: string;
  /** ISO 3166, in two letters. */
  country?: string;
}

export interface WrittenAddress {
  address?: string | null;
  postalCode?: string | null;
  city?: string | null;
  country?: string | null;
}

/** A postcode before its town, as most of Europe writes it. */
const TOWN = /^(?:[A-Z]{1,2}-)?(\d{4} ?[A-Z]{2}(?= )|\d{4,5}(?:-\d{3})?|\d{2}-\d{3}|\d{3} \d\d) (\p{L}.*)$/u;
/** Intl names these regions too, and ISO 3166 has no such countries. */
const NO_COUNTRIES = ['AC', 'CP', 'CQ', 'DG', 'EA', 'EU', 'EZ', 'IC', 'QO', 'TA', 'UN', 'XA', 'XB', 'XK', 'ZZ'];

let countries: Map<string, string> | undefined;

/** What the free text ends in serves for a postcode, town or country that was not given apart. */
export function postalAddress({ address, postalCode, city, country }: WrittenAddress): PostalAddress {
  const lines = linesIn(address);
  const street = lines.length === 1 ? linesIn(address?.replaceAll(', ', '\n')) : lines;
  const named = street.length > 1 ? countryCode(street.at(-1) ?? '', { byCode: false }) : undefined;
  if (named) street.pop();
  const last = street.length > 1 ? (street.at(-1) ?? '') : '';
  const [, code, town] = TOWN.exec(last) ?? [];
  // "1200 Main Street" looks like a town too, so the line stays unless it agrees with what was given apart.
  const isTown = postalCode && city ? last.includes(postalCode) && last.includes(city) : town !== undefined;
  if (isTown) street.pop();
  return {
    street,
    postalCode: postalCode || code,
    city: city || town,
    country: country ? countryCode(country) : named,
  };
}

/** As it was written, with the town and the country where the free text does not have them already. */
export function envelopeLines({ address, postalCode: code, city, country }: WrittenAddress): string[] {
  // Codes with letters follow the town, as in Britain and Canada, and so do those after a state, as in "Austin, TX".
  const isCodeLast = /^[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]/i.test(String(code)) || /[ ,][A-Z]{2,3}$/.test(String(city));
  const town = (isCodeLast ? [city, code] : [code, city]).filter(Boolean).join(' ');
  const lines = linesIn(address);
  const isWritten = (part: string): boolean => lines.some((line) => line === part || line.endsWith(`, ${part}`));
  return [...lines, ...[town, country].flatMap(linesIn).filter((part) => !isWritten(part))];
}

/** Of a country's code, or of its name in one of Kontor's languages or in its own. */
export function countryCode(name: string, { byCode = true } = {}): string | undefined {
  countries ??= listCountries();
  const key = fold(name).replace(/[^\p{L}\p{M}]/gu, '');
  return byCode || key.length > 2 ? countries.get(key) : undefined;
}

export function countryName(code: string, locale: string): string {
  return new Intl.DisplayNames(locale, { type: 'region' }).of(code) ?? code;
}

function listCountries(): Map<string, string> {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const names = LANGUAGES.map((language) => new Intl.DisplayNames(language, { type: 'region', fallback: 'none' }));
  const found = new Map(Object.entries({ uk: 'GB', usa: 'US', czechrepublic: 'CZ', thenetherlands: 'NL' }));
  for (const code of letters.flatMap((first) => letters.map((second) => first + second))) {
    const { region, language } = new Intl.Locale(`und-${code}`).maximize();
    if (region !== code || NO_COUNTRIES.includes(code) || !names[0]?.of(code)) continue;
    for (const name of [code, countryName(code, language), ...names.map((each) => each.of(code) ?? code)])
      found.set(fold(name).replace(/[^\p{L}\p{M}]/gu, ''), code);
  }
  return found;
}

function linesIn(text: string | null | undefined): string[] {
  return (text ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}
