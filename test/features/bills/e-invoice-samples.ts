// Small e-invoices in each syntax. All say the same: 100.00 at 19% and 50.00 at 7%, so 172.50 with 22.50 of tax.
import { PDFDocument } from '@cantoo/pdf-lib';

const USUAL = {
  number: 'H-17',
  type: '380',
  date: '2026-03-02',
  due: '2026-04-01',
  seller: 'Holz Müller GmbH',
  sellerVat: 'DE111111111',
  buyer: 'Acme Joinery',
  iban: 'DE02 1203 0000 0000 2020 51',
  terms: 'Net 30',
  preceding: '',
  prepaid: '0.00',
  rounding: '0.00',
  payable: '172.50',
};

export function ubl(changes = {}, root = 'Invoice') {
  const it = { ...USUAL, ...changes };
  const money = (name, amount) => `<cbc:${name} currencyID="EUR">${amount}</cbc:${name}>`;
  const party = (
    name,
    vat,
  ) => `<cac:Party><cac:PartyTaxScheme><cbc:CompanyID>${vat}</cbc:CompanyID></cac:PartyTaxScheme>
    <cac:PartyLegalEntity><cbc:RegistrationName>${name}</cbc:RegistrationName></cac:PartyLegalEntity></cac:Party>`;
  const subtotal = (net, tax, percent) => `<cac:TaxSubtotal>${money('TaxableAmount', net)}${money('TaxAmount', tax)}
    <cac:TaxCategory><cbc:ID>S</cbc:ID><cbc:Percent>${percent}</cbc:Percent></cac:TaxCategory></cac:TaxSubtotal>`;
  const line = (name, net) =>
    `<cac:${root}Line>${money('LineExtensionAmount', net)}<cac:Item><cbc:Name>${name}</cbc:Name></cac:Item></cac:${root}Line>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<${root} xmlns="urn:oasis:names:specification:ubl:schema:xsd:${root}-2" xmlns:cac="urn:cac" xmlns:cbc="urn:cbc">
  <cbc:ID>${it.number}</cbc:ID><cbc:IssueDate>${it.date}</cbc:IssueDate><cbc:DueDate>${it.due}</cbc:DueDate>
  <cbc:${root}TypeCode>${it.type}</cbc:${root}TypeCode><cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:BillingReference><cac:InvoiceDocumentReference><cbc:ID>${it.preceding}</cbc:ID></cac:InvoiceDocumentReference></cac:BillingReference>
  <cac:AccountingSupplierParty>${party(it.seller, it.sellerVat)}</cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty>${party(it.buyer, '')}</cac:AccountingCustomerParty>
  <cac:PaymentMeans><cbc:PaymentMeansCode>58</cbc:PaymentMeansCode>
    <cac:PayeeFinancialAccount><cbc:ID>${it.iban}</cbc:ID></cac:PayeeFinancialAccount></cac:PaymentMeans>
  <cac:PaymentTerms><cbc:Note>${it.terms}</cbc:Note></cac:PaymentTerms>
  <cac:TaxTotal>${money('TaxAmount', '22.50')}${subtotal('100.00', '19.00', 19)}${subtotal('50.00', '3.50', 7)}</cac:TaxTotal>
  <cac:LegalMonetaryTotal>${money('LineExtensionAmount', '150.00')}${money('TaxExclusiveAmount', '150.00')}
    ${money('TaxInclusiveAmount', '172.50')}${money('PrepaidAmount', it.prepaid)}
    ${money('PayableRoundingAmount', it.rounding)}${money('PayableAmount', it.payable)}</cac:LegalMonetaryTotal>
  ${line('Oak boards', '100.00')}${line('Handbook', '50.00')}
</${root}>`;
}

export function cii(changes = {}) {
  const it = { ...USUAL, ...changes };
  const day = (iso) => `<udt:DateTimeString format="102">${iso.replaceAll('-', '')}</udt:DateTimeString>`;
  const tax = (net, amount, percent) => `<ram:ApplicableTradeTax><ram:CalculatedAmount>${amount}</ram:CalculatedAmount>
    <ram:BasisAmount>${net}</ram:BasisAmount><ram:CategoryCode>S</ram:CategoryCode>
    <ram:RateApplicablePercent>${percent}</ram:RateApplicablePercent></ram:ApplicableTradeTax>`;
  const line = (name, net) => `<ram:IncludedSupplyChainTradeLineItem>
    <ram:SpecifiedTradeProduct><ram:Name>${name}</ram:Name></ram:SpecifiedTradeProduct>
    <ram:SpecifiedLineTradeSettlement><ram:SpecifiedTradeSettlementLineMonetarySummation>
      <ram:LineTotalAmount>${net}</ram:LineTotalAmount>
    </ram:SpecifiedTradeSettlementLineMonetarySummation></ram:SpecifiedLineTradeSettlement></ram:IncludedSupplyChainTradeLineItem>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<rsm:CrossIndustryInvoice xmlns:rsm="urn:rsm" xmlns:ram="urn:ram" xmlns:udt="urn:udt">
  <rsm:ExchangedDocument><ram:ID>${it.number}</ram:ID><ram:TypeCode>${it.type}</ram:TypeCode>
    <ram:IssueDateTime>${day(it.date)}</ram:IssueDateTime></rsm:ExchangedDocument>
  <rsm:SupplyChainTradeTransaction>${line('Oak boards', '100.00')}${line('Handbook', '50.00')}
    <ram:ApplicableHeaderTradeAgreement>
      <ram:SellerTradeParty><ram:Name>${it.seller}</ram:Name>
        <ram:SpecifiedTaxRegistration><ram:ID schemeID="VA">${it.sellerVat}</ram:ID></ram:SpecifiedTaxRegistration></ram:SellerTradeParty>
      <ram:BuyerTradeParty><ram:Name>${it.buyer}</ram:Name></ram:BuyerTradeParty></ram:ApplicableHeaderTradeAgreement>
    <ram:ApplicableHeaderTradeSettlement><ram:InvoiceCurrencyCode>EUR</ram:InvoiceCurrencyCode>
      <ram:SpecifiedTradeSettlementPaymentMeans><ram:TypeCode>58</ram:TypeCode>
        <ram:PayeePartyCreditorFinancialAccount><ram:IBANID>${it.iban}</ram:IBANID></ram:PayeePartyCreditorFinancialAccount>
      </ram:SpecifiedTradeSettlementPaymentMeans>${tax('100.00', '19.00', '19.00')}${tax('50.00', '3.50', '7.00')}
      <ram:SpecifiedTradePaymentTerms><ram:Description>${it.terms}</ram:Description>
        <ram:DueDateDateTime>${day(it.due)}</ram:DueDateDateTime></ram:SpecifiedTradePaymentTerms>
      <ram:SpecifiedTradeSettlementHeaderMonetarySummation><ram:LineTotalAmount>150.00</ram:LineTotalAmount>
        <ram:TaxBasisTotalAmount>150.00</ram:TaxBasisTotalAmount>
        <ram:TaxTotalAmount currencyID="CHF">21.04</ram:TaxTotalAmount><ram:TaxTotalAmount currencyID="EUR">22.50</ram:TaxTotalAmount>
        <ram:RoundingAmount>${it.rounding}</ram:RoundingAmount><ram:GrandTotalAmount>172.50</ram:GrandTotalAmount>
        <ram:TotalPrepaidAmount>${it.prepaid}</ram:TotalPrepaidAmount><ram:DuePayableAmount>${it.payable}</ram:DuePayableAmount>
      </ram:SpecifiedTradeSettlementHeaderMonetarySummation></ram:ApplicableHeaderTradeSettlement>
  </rsm:SupplyChainTradeTransaction>
</rsm:CrossIndustryInvoice>`;
}

export function zugferd1(changes = {}) {
  return cii(changes)
    .replaceAll('CrossIndustryInvoice', 'CrossIndustryDocument')
    .replaceAll(':ExchangedDocument', ':HeaderExchangedDocument')
    .replaceAll(':SupplyChainTradeTransaction', ':SpecifiedSupplyChainTradeTransaction')
    .replace(/(Applicable|Specified)(Header|Line)Trade/g, '$1SupplyChainTrade')
    .replace(/(Header|Line)MonetarySummation/g, 'MonetarySummation')
    .replaceAll('RateApplicablePercent', 'ApplicablePercent')
    .replace(/<ram:DuePayableAmount>.*<\/ram:DuePayableAmount>/, '');
}

/** A PDF of one page with these attachments, by name. */
export async function pdfWith(attachments = {}) {
  const pdf = await PDFDocument.create();
  pdf.addPage().drawText('Invoice');
  for (const [name, text] of Object.entries(attachments)) await pdf.attach(Buffer.from(String(text)), name);
  return Buffer.from(await pdf.save());
}
