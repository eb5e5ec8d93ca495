import { countryCode } from './address.js';

/** Two letters for the country, as every European VAT number has. A name such as "VAT no." may stand before it. */
const VAT_ID = /(?:^|[\s:])([A-Z]{2} ?[A-Z]{0,2}\d[A-Z\d .-]{5,16})$/;

/** Without spaces. Undefined for any other kind of tax id. */
export function vatIdIn(taxId?: string): string | undefined {
  const id = VAT_ID.exec(
    taxId?.replace(/^[a-z]{2}(?=[a-z]?\d)/i, (letters) => letters.toUpperCase()) ?? '',
  )?.[1]?.replace(/[ .-]/g, '');
  return id && countryOfVatId(id) ? id : undefined;
}

/** Greece and Northern Ireland have letters of their own. */
export function countryOfVatId(id: string): string | undefined {
  const letters = id.slice(0, 2);
  return { EL: 'GR', XI: 'GB' }[letters] ?? (countryCode(letters) === letters ? letters : undefined);
}
