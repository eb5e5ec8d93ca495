// UN/CEFACT's Cross Industry Invoice, as XRechnung, Factur-X and ZUGFeRD 2 use it, and its forerunner in ZUGFeRD 1.
import { find, findAll, textAt, type XmlElement } from '../../../core/xml.js';
import type { Party, Stated } from './invoice.js';
import { amountAt, textsAt } from './values.js';

const CURRENT = {
  document: 'ExchangedDocument',
  transaction: 'SupplyChainTradeTransaction',
  agreement: 'ApplicableHeaderTradeAgreement',
  settlement: 'ApplicableHeaderTradeSettlement',
  totals: 'SpecifiedTradeSettlementHeaderMonetarySummation',
  lineTotals: 'SpecifiedLineTradeSettlement/SpecifiedTradeSettlementLineMonetarySummation',
};
const ZUGFERD_1: typeof CURRENT = {
  document: 'HeaderExchangedDocument',
  transaction: 'SpecifiedSupplyChainTradeTransaction',
  agreement: 'ApplicableSupplyChainTradeAgreement',
  settlement: 'ApplicableSupplyChainTradeSettlement',
  totals: 'SpecifiedTradeSettlementMonetarySummation',
  lineTotals: 'SpecifiedSupplyChainTradeSettlement/SpecifiedTradeSettlementMonetarySummation',
};

export function isCii({ name }: XmlElement): boolean {
  return name === 'CrossIndustryInvoice' || name === 'CrossIndustryDocument';
}

export function readCii(root: XmlElement): Stated {
  const names = find(root, ZUGFERD_1.document) ? ZUGFERD_1 : CURRENT;
  const document = find(root, names.document);
  const transaction = find(root, names.transaction);
  const agreement = find(transaction, names.agreement);
  const settlement = find(transaction, names.settlement);
  const totals = find(settlement, names.totals);
  const terms = findAll(settlement, 'SpecifiedTradePaymentTerms');
  const currency = textAt(settlement, 'InvoiceCurrencyCode');
  const amount = (from: XmlElement | undefined, path: string): string | undefined => amountAt(from, path, currency);
  // Terms that grant a discount may carry its last day as their due date.
  const plainTerms = terms.filter((each) => !find(each, 'ApplicableTradePaymentDiscountTerms'));
  return {
    syntax: 'CII',
    type: textAt(document, 'TypeCode'),
    number: textAt(document, 'ID'),
    precedingNumbers: textsAt(settlement, 'InvoiceReferencedDocument/IssuerAssignedID'),
    date: textAt(document, 'IssueDateTime/DateTimeString', 'IssueDateTime/DateTime'),
    dueDate: [...plainTerms, ...terms].map(dueDateOf).find(Boolean),
    seller: readParty(find(agreement, 'SellerTradeParty')),
    buyer: readParty(find(agreement, 'BuyerTradeParty')),
    lines: findAll(transaction, 'IncludedSupplyChainTradeLineItem').map((line) => ({
      name: textAt(line, 'SpecifiedTradeProduct/Name'),
      net: isSummed(line) ? amount(line, `${names.lineTotals}/LineTotalAmount`) : undefined,
    })),
    currency,
    totals: {
      lines: amount(totals, 'LineTotalAmount'),
      net: amount(totals, 'TaxBasisTotalAmount'),
      tax: amount(totals, 'TaxTotalAmount'),
      gross: amount(totals, 'GrandTotalAmount'),
      prepaid: amount(totals, 'TotalPrepaidAmount'),
      rounding: amount(totals, 'RoundingAmount'),
      payable: amount(totals, 'DuePayableAmount'),
    },
    taxes: findAll(settlement, 'ApplicableTradeTax').map((each) => ({
      category: textAt(each, 'CategoryCode'),
      percent: textAt(each, 'RateApplicablePercent', 'ApplicablePercent'),
      net: amount(each, 'BasisAmount'),
      tax: amount(each, 'CalculatedAmount'),
    })),
    accounts: findAll(settlement, 'SpecifiedTradeSettlementPaymentMeans').map((means) => ({
      number: textAt(find(means, 'PayeePartyCreditorFinancialAccount'), 'IBANID', 'ProprietaryID'),
      bic: textAt(means, 'PayeeSpecifiedCreditorFinancialInstitution/BICID'),
    })),
    payee: textAt(settlement, 'PayeeTradeParty/Name'),
    reference: textAt(settlement, 'PaymentReference'),
    meansCodes: textsAt(settlement, 'SpecifiedTradeSettlementPaymentMeans/TypeCode'),
    terms: textsAt(settlement, 'SpecifiedTradePaymentTerms/Description'),
    discounts: terms.map((each) => {
      const discount = find(each, 'ApplicableTradePaymentDiscountTerms');
      const days = textAt(discount, 'BasisPeriodMeasure');
      return {
        from: textAt(discount, 'BasisDateTime/DateTimeString') ?? (days ? undefined : dueDateOf(each)),
        days,
        percent: textAt(discount, 'CalculationPercent'),
        base: amount(discount, 'BasisAmount'),
        amount: amount(discount, 'ActualDiscountAmount'),
      };
    }),
  };
}

function dueDateOf(terms: XmlElement): string | undefined {
  return textAt(terms, 'DueDateDateTime/DateTimeString', 'DueDateDateTime/DateTime');
}

/** The extended profile has lines that only group others or inform. */
function isSummed(line: XmlElement): boolean {
  return !/^(GROUP|INFORMATION)$/.test(textAt(line, 'AssociatedDocumentLineDocument/LineStatusReasonCode') ?? '');
}

function readParty(party: XmlElement | undefined): Party {
  return {
    name: textAt(party, 'Name'),
    tradingName: textAt(party, 'SpecifiedLegalOrganization/TradingBusinessName'),
    taxIds: textsAt(party, 'SpecifiedTaxRegistration/ID'),
  };
}
