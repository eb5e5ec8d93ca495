// An invoice or a credit note as UN/CEFACT's Cross Industry Invoice, in the profile EN 16931 of Factur-X and ZUGFeRD.
// The schema fixes the order of elements. BT and BR numbers are the standard's terms and rules.
import type { Decimal } from 'decimal.js';
import { escapeXml } from '../../../core/export/xml.js';
import { printed } from '../../../core/fonts/files.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Party } from '../parties.js';
import { isSepa } from '../payment-code/accounts.js';
import type { InvoiceLine, InvoiceSnapshot } from '../snapshot.js';
import { exemptionOf } from '../tax-category.js';
import { vatIdIn } from '../vat-id.js';
import { amountDue, depositLabel, paymentTerms, remarkOn } from '../wording.js';
import { type NetLine, netLines } from './amounts.js';
import { unitCode } from './units.js';

const NAMESPACES = Object.entries({
  rsm: 'CrossIndustryInvoice',
  ram: 'ReusableAggregateBusinessInformationEntity',
  qdt: 'QualifiedDataType',
  udt: 'UnqualifiedDataType',
}).map(([prefix, name]) => `xmlns:${prefix}="urn:un:unece:uncefact:data:standard:${name}:100"`);

const CATEGORY_CODES = { zero_rated: 'Z', exempt: 'E', reverse_charge: 'AE' };
const [INVOICE, CREDIT_NOTE] = ['380', '381'];
const [TRANSFER, SEPA_TRANSFER] = ['30', '58'];

type Child = string | false | undefined;

/** For a snapshot of which `isEInvoice` holds. */
export function toCii(snapshot: InvoiceSnapshot): string {
  const { seller, buyer, deposits = [] } = snapshot;
  const lines = netLines(snapshot);
  const notes = [
    remarkOn(snapshot),
    snapshot.notes,
    // BT-113 is one gross sum, and a final invoice must also show the tax within it.
    ...deposits.map((deposit) => depositLabel(snapshot, deposit)),
    seller.legalNote,
  ];
  const document = [
    group(
      'rsm:ExchangedDocumentContext',
      group('GuidelineSpecifiedDocumentContextParameter', leaf('ID', 'urn:cen.eu:en16931:2017')),
    ),
    group(
      'rsm:ExchangedDocument',
      leaf('ID', snapshot.number),
      leaf('TypeCode', snapshot.kind === 'credit_note' ? CREDIT_NOTE : INVOICE),
      day('IssueDateTime', snapshot.date),
      ...notes.map((note) => group('IncludedNote', leaf('Content', note))),
    ),
    group(
      'rsm:SupplyChainTradeTransaction',
      ...lines.map((line, index) => lineItem(snapshot, line, index + 1)),
      group('ApplicableHeaderTradeAgreement', party('SellerTradeParty', seller), party('BuyerTradeParty', buyer)),
      group(
        'ApplicableHeaderTradeDelivery',
        group('ActualDeliverySupplyChainEvent', day('OccurrenceDateTime', snapshot.serviceUntil)),
      ),
      settlement(snapshot, lines),
    ),
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>
<rsm:CrossIndustryInvoice ${NAMESPACES.join(' ')}>\n${document.join('\n')}\n</rsm:CrossIndustryInvoice>\n`;
}

function lineItem(snapshot: InvoiceSnapshot, { line, quantity, price, net }: NetLine, place: number): string {
  const unit = unitCode(line.unit);
  // A unit that has no code is counted as "one", and its word is kept in the note.
  const note = [!unit && line.unit && `${quantity.toFixed()} ${line.unit}`, exemptionOf(snapshot, line)?.reason];
  return group(
    'IncludedSupplyChainTradeLineItem',
    group(
      'AssociatedDocumentLineDocument',
      leaf('LineID', String(place)),
      group('IncludedNote', leaf('Content', note.filter(Boolean).join('\n'))),
    ),
    group('SpecifiedTradeProduct', leaf('Name', line.description) || leaf('Name', '-')),
    group('SpecifiedLineTradeAgreement', group('NetPriceProductTradePrice', leaf('ChargeAmount', price.toFixed()))),
    group('SpecifiedLineTradeDelivery', leaf('BilledQuantity', quantity.toFixed(), ` unitCode="${unit ?? 'C62'}"`)),
    group(
      'SpecifiedLineTradeSettlement',
      group(
        'ApplicableTradeTax',
        leaf('TypeCode', 'VAT'),
        leaf('CategoryCode', categoryCode(snapshot, line)),
        percent(line.rate),
      ),
      group('SpecifiedTradeSettlementLineMonetarySummation', money('LineTotalAmount', net)),
    ),
  );
}

function party(name: 'SellerTradeParty' | 'BuyerTradeParty', who: Party): string {
  const { street: [first, second, ...rest] = [], postalCode, city, country } = who.postal ?? {};
  const vatId = vatIdIn(who.taxId);
  const taxNumber = vatId ? undefined : who.taxId;
  return group(
    name,
    // A tax number alone does not identify the seller (BR-CO-26), and a buyer's has no other place.
    leaf('ID', taxNumber),
    leaf('Name', who.name),
    group(
      'PostalTradeAddress',
      leaf('PostcodeCode', postalCode),
      leaf('LineOne', first),
      leaf('LineTwo', second),
      leaf('LineThree', rest.join(', ')),
      leaf('CityName', city),
      leaf('CountryID', country),
    ),
    group(
      'SpecifiedTaxRegistration',
      leaf('ID', vatId, ' schemeID="VA"'),
      name === 'SellerTradeParty' && leaf('ID', taxNumber, ' schemeID="FC"'),
    ),
  );
}

function settlement(snapshot: InvoiceSnapshot, lines: NetLine[]): string {
  const { currency, serviceFrom, serviceUntil, earlier } = snapshot;
  const isCredit = snapshot.kind === 'credit_note';
  const signed = (amount: Decimal.Value): Decimal => Exact.mul(amount, isCredit ? -1 : 1);
  const net = Exact.sum(0, ...lines.map((line) => line.net));
  const tax = signed(Exact.sub(snapshot.gross, snapshot.net));
  const [gross, due] = [signed(snapshot.gross), signed(amountDue(snapshot))];
  const unlessZero = (name: string, amount: Decimal): Child => !amount.isZero() && money(name, amount);
  return group(
    'ApplicableHeaderTradeSettlement',
    leaf('PaymentReference', snapshot.number),
    leaf('InvoiceCurrencyCode', currency),
    !isCredit && paymentMeans(snapshot),
    ...taxBreakdown(snapshot, lines, signed),
    serviceFrom !== serviceUntil &&
      group('BillingSpecifiedPeriod', day('StartDateTime', serviceFrom), day('EndDateTime', serviceUntil)),
    group(
      'SpecifiedTradePaymentTerms',
      leaf('Description', isCredit ? remarkOn(snapshot) : paymentTerms(snapshot)),
      !isCredit && snapshot.dueDate && day('DueDateDateTime', snapshot.dueDate),
    ),
    group(
      'SpecifiedTradeSettlementHeaderMonetarySummation',
      money('LineTotalAmount', net),
      money('TaxBasisTotalAmount', net),
      leaf('TaxTotalAmount', tax.toFixed(2), ` currencyID="${currency}"`),
      unlessZero('RoundingAmount', gross.minus(net).minus(tax)),
      money('GrandTotalAmount', net.plus(tax)),
      unlessZero('TotalPrepaidAmount', gross.minus(due)),
      money('DuePayableAmount', due),
    ),
    earlier &&
      group(
        'InvoiceReferencedDocument',
        leaf('IssuerAssignedID', earlier.number),
        day('FormattedIssueDateTime', earlier.date, 'qdt'),
      ),
  );
}

function paymentMeans({ seller: { payee = {} }, currency }: InvoiceSnapshot): Child {
  const { iban, bic, holder } = payee;
  return (
    iban &&
    group(
      'SpecifiedTradeSettlementPaymentMeans',
      leaf('TypeCode', currency === 'EUR' && isSepa(iban) ? SEPA_TRANSFER : TRANSFER),
      group('PayeePartyCreditorFinancialAccount', leaf('IBANID', iban), leaf('AccountName', holder)),
      group('PayeeSpecifiedCreditorFinancialInstitution', leaf('BICID', bic)),
    )
  );
}

/** One entry for each rate, and at zero one for each category. */
function taxBreakdown(snapshot: InvoiceSnapshot, lines: NetLine[], signed: (amount: string) => Decimal): string[] {
  return snapshot.taxes.flatMap(({ rate, tax }) => {
    const atRate = lines.filter(({ line }) => new Exact(line.rate).eq(rate));
    return [...new Set(atRate.map(({ line }) => categoryCode(snapshot, line)))].map((code) => {
      const alike = atRate.filter(({ line }) => categoryCode(snapshot, line) === code);
      const reasons = new Set(alike.map(({ line }) => exemptionOf(snapshot, line)?.reason));
      return group(
        'ApplicableTradeTax',
        money('CalculatedAmount', signed(tax)),
        leaf('TypeCode', 'VAT'),
        code !== CATEGORY_CODES.zero_rated && leaf('ExemptionReason', [...reasons].join('; ')),
        money('BasisAmount', Exact.sum(...alike.map(({ net }) => net))),
        leaf('CategoryCode', code),
        code === CATEGORY_CODES.reverse_charge && leaf('ExemptionReasonCode', 'VATEX-EU-AE'),
        percent(rate),
      );
    });
  });
}

function categoryCode(snapshot: InvoiceSnapshot, line: InvoiceLine): string {
  const category = exemptionOf(snapshot, line)?.category;
  return category ? CATEGORY_CODES[category] : 'S';
}

/** The standard allows no empty element, so this and `leaf` give nothing for one. */
function group(name: string, ...children: Child[]): string {
  const tag = name.includes(':') ? name : `ram:${name}`;
  const content = children.filter(Boolean).join('\n');
  return content && `<${tag}>\n${content}\n</${tag}>`;
}

function leaf(name: string, text: string | undefined, attributes = ''): string {
  const content = escapeXml(printed(text ?? '').trim());
  return content && `<ram:${name}${attributes}>${content}</ram:${name}>`;
}

function money(name: string, amount: Decimal): string {
  return leaf(name, amount.toFixed(2));
}

function percent(rate: string): string {
  return leaf('RateApplicablePercent', Exact.mul(rate, 100).toFixed());
}

function day(name: string, date: string, prefix = 'udt'): string {
  return group(name, `<${prefix}:DateTimeString format="102">${date.replaceAll('-', '')}</${prefix}:DateTimeString>`);
}
