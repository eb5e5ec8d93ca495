// What EN 16931 needs and an invoice lacks. With anything missing, it is a plain PDF.
import { currencyDigits } from '../../../core/i18n/format.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import type { Party } from '../parties.js';
import type { InvoiceSnapshot } from '../snapshot.js';
import { exemptionOf } from '../tax-category.js';
import { TEXTS } from '../texts.js';
import { vatIdIn } from '../vat-id.js';

const MAX_DIGITS = 2;
const EUROPEAN_UNION = /^(AT|BE|BG|CY|CZ|DE|DK|EE|ES|FI|FR|GR|HR|HU|IE|IT|LT|LU|LV|MT|NL|PL|PT|RO|SE|SI|SK)$/;

export function isEInvoice(snapshot: InvoiceSnapshot): boolean {
  return ['invoice', 'credit_note'].includes(snapshot.kind) && lacking(snapshot).length === 0;
}

/** In words. */
export function missingForEInvoice(snapshot: InvoiceSnapshot, locale: string): string[] {
  return lacking(snapshot).map((label) => say(locale, label));
}

/** A business elsewhere has no use for the advice. */
export function expectsEInvoice({ seller, currency, locale }: InvoiceSnapshot): boolean {
  const country = seller.postal?.country;
  return country ? EUROPEAN_UNION.test(country) : currency === 'EUR' || EUROPEAN_UNION.test(locale.slice(-2));
}

function lacking(snapshot: InvoiceSnapshot): Translations[] {
  const { seller, buyer, lines, currency } = snapshot;
  const exemptions = lines.filter(({ rate }) => Number(rate) === 0).map((line) => exemptionOf(snapshot, line));
  const isReverseCharge = exemptions.some((each) => each?.category === 'reverse_charge');
  // A customer with no country is at home, so the business's own is all that is missing.
  const lacksBuyerCountry = seller.postal?.country && !buyer.postal?.country;
  return [
    !hasAddress(seller) && TEXTS.eInvoiceNeeds.sellerAddress,
    !seller.postal?.country && TEXTS.eInvoiceNeeds.sellerCountry,
    !seller.taxId && TEXTS.eInvoiceNeeds.sellerTaxId,
    !hasAddress(buyer) && TEXTS.eInvoiceNeeds.buyerAddress,
    lacksBuyerCountry && TEXTS.eInvoiceNeeds.buyerCountry,
    isReverseCharge && !vatIdIn(buyer.taxId) && TEXTS.eInvoiceNeeds.buyerVatId,
    exemptions.some((each) => !each?.isComplete) && TEXTS.eInvoiceNeeds.taxReason,
    currencyDigits(currency) > MAX_DIGITS && TEXTS.eInvoiceNeeds.currency,
  ].flatMap((label) => label || []);
}

function hasAddress({ postal }: Party): boolean {
  return Boolean(postal?.street.length && postal.postalCode && postal.city);
}
