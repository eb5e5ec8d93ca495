// The business and its customer, as a document names them.
import type { Row, Value } from '../../core/tables/table.js';
import { countryName, envelopeLines, type PostalAddress, postalAddress } from './address.js';
import { type InvoiceSettings, payeeOf } from './issuer.js';
import type { Payee } from './payment-code/codes.js';
import { countryOfVatId, vatIdIn } from './vat-id.js';

export interface Party {
  name: string;
  /** As it is printed. */
  address: string[];
  /** Missing in what the first release issued. */
  postal?: PostalAddress;
  taxId?: string;
}

export interface Seller extends Party {
  contact?: string;
  bankDetails?: string;
  payee?: Payee;
  legalNote?: string;
  taxExemption?: string;
  logoId?: number;
}

interface Parties {
  seller: Seller;
  buyer: Party;
}

export function partiesOf(settings: InvoiceSettings | null, customer: Row, locale: string): Parties {
  const home = postalAddress({ ...settings });
  const vatId = vatIdIn(text(settings?.taxId));
  // At home, few write their country in an address.
  home.country ??= vatId && countryOfVatId(vatId);
  const buyer = buyerOf(customer, home.country);
  const isAbroad = buyer.postal?.country !== home.country;
  const country = isAbroad && settings?.country ? countryName(settings.country, locale) : null;
  const seller = {
    name: settings?.name ?? '',
    address: envelopeLines({ ...settings, country }),
    postal: home,
    taxId: text(settings?.taxId),
    contact: text(settings?.contact),
    bankDetails: text(settings?.bankDetails),
    payee: payeeOf(settings),
    legalNote: text(settings?.legalNote),
    taxExemption: text(settings?.taxExemption),
    logoId: settings?.logoId ?? undefined,
  };
  return { seller, buyer };
}

/** For a credit note. An address that has only been completed since may still make it an e-invoice. */
export function partiesAsIssued(issued: Parties, current: Parties): Parties {
  function completed<Who extends Party>(then: Who, now: Who): Who {
    const isSame = then.name === now.name && then.address.every((line) => now.address.includes(line));
    return isSame ? { ...then, address: now.address, postal: now.postal } : then;
  }
  return { seller: completed(issued.seller, current.seller), buyer: completed(issued.buyer, current.buyer) };
}

function buyerOf({ name, address, postal_code, city, country, tax_id }: Row, homeCountry?: string): Party {
  const written = { address: text(address), postalCode: text(postal_code), city: text(city), country: text(country) };
  const postal = postalAddress(written);
  const taxId = text(tax_id);
  const vatId = vatIdIn(taxId);
  // As on an envelope, an address with no country is at home, unless the VAT id tells otherwise.
  if (!country && (!vatId || countryOfVatId(vatId) === homeCountry)) postal.country ??= homeCountry;
  return { name: String(name), address: envelopeLines(written), postal, taxId };
}

export function text(value: Value | undefined): string | undefined {
  return value ? String(value) : undefined;
}
