// OASIS UBL 2 invoices and credit notes, as XRechnung and Peppol use them.
import { find, findAll, textAt, type XmlElement } from '../../../core/xml.js';
import type { Party, Stated } from './invoice.js';
import { amountAt, textsAt } from './values.js';

/** Each root, and the type of a document that states none. */
const TYPES = new Map([
  ['Invoice', '380'],
  ['CreditNote', '381'],
  ['SelfBilledInvoice', '389'],
  ['SelfBilledCreditNote', '261'],
]);

/** Other vocabularies have a root called Invoice too. */
export function isUbl(root: XmlElement): boolean {
  return TYPES.has(root.name) && Boolean(find(root, 'AccountingSupplierParty') ?? find(root, 'LegalMonetaryTotal'));
}

export function readUbl(root: XmlElement): Stated {
  const currency =
    textAt(root, 'DocumentCurrencyCode') ?? find(root, 'LegalMonetaryTotal/PayableAmount')?.attributes?.currencyID;
  const amount = (from: XmlElement | undefined, path: string): string | undefined => amountAt(from, path, currency);
  const totals = find(root, 'LegalMonetaryTotal');
  const taxTotal = findAll(root, 'TaxTotal').find(
    (each) => find(each, 'TaxSubtotal') && (find(each, 'TaxAmount')?.attributes?.currencyID ?? currency) === currency,
  );
  return {
    syntax: 'UBL',
    type: textAt(root, 'InvoiceTypeCode', 'CreditNoteTypeCode') ?? TYPES.get(root.name),
    isCreditNote: root.name.endsWith('CreditNote'),
    number: textAt(root, 'ID'),
    precedingNumbers: textsAt(root, 'BillingReference/InvoiceDocumentReference/ID'),
    date: textAt(root, 'IssueDate'),
    dueDate: textAt(root, 'DueDate', 'PaymentMeans/PaymentDueDate', 'PaymentTerms/PaymentDueDate'),
    seller: readParty(find(root, 'AccountingSupplierParty/Party')),
    buyer: readParty(find(root, 'AccountingCustomerParty/Party')),
    lines: [...findAll(root, 'InvoiceLine'), ...findAll(root, 'CreditNoteLine')].map((line) => ({
      name: textAt(line, 'Item/Name', 'Item/Description'),
      net: amount(line, 'LineExtensionAmount'),
    })),
    currency,
    totals: {
      lines: amount(totals, 'LineExtensionAmount'),
      net: amount(totals, 'TaxExclusiveAmount'),
      tax: amount(root, 'TaxTotal/TaxAmount'),
      gross: amount(totals, 'TaxInclusiveAmount'),
      prepaid: amount(totals, 'PrepaidAmount'),
      rounding: amount(totals, 'PayableRoundingAmount'),
      payable: amount(totals, 'PayableAmount'),
    },
    taxes: findAll(taxTotal, 'TaxSubtotal').map((each) => ({
      category: textAt(each, 'TaxCategory/ID'),
      percent: textAt(each, 'TaxCategory/Percent', 'Percent'),
      net: amount(each, 'TaxableAmount'),
      tax: amount(each, 'TaxAmount'),
    })),
    accounts: findAll(root, 'PaymentMeans/PayeeFinancialAccount').map((account) => ({
      number: textAt(account, 'ID'),
      bic: textAt(account, 'FinancialInstitutionBranch/FinancialInstitution/ID', 'FinancialInstitutionBranch/ID'),
    })),
    payee: textAt(root, 'PayeeParty/PartyName/Name'),
    reference: textAt(root, 'PaymentMeans/PaymentID'),
    meansCodes: textsAt(root, 'PaymentMeans/PaymentMeansCode'),
    terms: textsAt(root, 'PaymentTerms/Note'),
    discounts: findAll(root, 'PaymentTerms').map((terms) => ({
      from: textAt(terms, 'SettlementPeriod/EndDate'),
      percent: textAt(terms, 'SettlementDiscountPercent'),
      amount: amount(terms, 'SettlementDiscountAmount'),
    })),
  };
}

function readParty(party: XmlElement | undefined): Party {
  return {
    name: textAt(party, 'PartyLegalEntity/RegistrationName', 'PartyName/Name'),
    tradingName: textAt(party, 'PartyName/Name'),
    taxIds: textsAt(party, 'PartyTaxScheme/CompanyID'),
  };
}
