// An invoice in chat, as an admin sees it before the tap that makes it final.

import { formatDate, formatDateRange, formatMoney, formatNumber, formatPercent } from '../../core/i18n/format.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { oneLine } from '../../core/tables/display.js';
import { expectsEInvoice, missingForEInvoice } from './e-invoice/missing.js';
import type { Party } from './parties.js';
import { accountLines } from './payment-code/lines.js';
import type { InvoiceSnapshot } from './snapshot.js';
import { exemptionOf } from './tax-category.js';
import { TEXTS } from './texts.js';
import { amountDue } from './wording.js';

/** It shows every line, because a tap approves only what was shown. */
export function describeSnapshot(snapshot: InvoiceSnapshot, locale: string): string[] {
  const money = (amount: string): string => formatMoney(amount, snapshot.currency, locale);
  const fact = (label: Translations, value: string | undefined): string[] =>
    value ? [`${say(locale, label)}: ${value}`] : [];
  const taxes = snapshot.taxes
    .filter(({ rate }) => Number(rate) !== 0)
    .map(({ rate, tax }) => `${formatPercent(rate, locale)} ${money(tax)}`);
  const { serviceFrom, serviceUntil, deposits = [] } = snapshot;
  return [
    ...fact(TEXTS.issuing.from, partyLine(snapshot.seller)),
    ...fact(TEXTS.pdf.buyer, partyLine(snapshot.buyer)),
    ...snapshot.lines.map(({ description, quantity, unit = '', price }) => {
      const howMany = oneLine(`${formatNumber(quantity, locale)} ${unit}`);
      return `• ${oneLine(description)} · ${howMany} × ${money(price)}`;
    }),
    `*${money(snapshot.gross)}*${taxes.length > 0 ? ` (${[money(snapshot.net), ...taxes].join(' + ')})` : ''}`,
    ...fact(TEXTS.pdf.paid, snapshot.paid && money(snapshot.paid)),
    ...deposits.map(({ date, gross }) =>
      say(locale, TEXTS.issuing.lessDeposit, { date: formatDate(date, locale), amount: money(gross) }),
    ),
    ...(snapshot.paid || deposits.length > 0
      ? [say(locale, TEXTS.issuing.asksFor, { amount: money(amountDue(snapshot)) })]
      : []),
    ...fact(TEXTS.pdf.date, formatDate(snapshot.date, locale)),
    ...fact(
      serviceFrom === serviceUntil ? TEXTS.pdf.serviceDate : TEXTS.pdf.servicePeriod,
      formatDateRange(serviceFrom, serviceUntil, locale),
    ),
    ...fact(TEXTS.pdf.due, snapshot.dueDate && formatDate(snapshot.dueDate, locale)),
    ...new Set(
      snapshot.lines.flatMap((line) => exemptionOf(snapshot, line)?.reason ?? []).map((each) => oneLine(each, 300)),
    ),
    ...(snapshot.notes ? [oneLine(snapshot.notes, 1000)] : []),
  ];
}

/** What most invoices carry and this one would not. Not every business needs each, so none stops the issue. */
export function gapsIn(snapshot: InvoiceSnapshot, locale: string): string[] {
  const { seller, buyer, currency } = snapshot;
  const gaps = [
    buyer.address.length === 0 && TEXTS.issuing.buyerAddress,
    !seller.taxId && TEXTS.issuer.taxId,
    accountLines(seller.payee ?? {}, seller.bankDetails, currency, locale).length === 0 && TEXTS.issuer.bankDetails,
  ].flatMap((label) => (label ? say(locale, label) : []));
  const lacks = gaps.length > 0 ? [say(locale, TEXTS.issuing.lacks, { what: gaps.join(', ') })] : [];
  return [...lacks, ...(expectsEInvoice(snapshot) ? [eInvoiceNote(snapshot, locale)] : [])];
}

function eInvoiceNote(snapshot: InvoiceSnapshot, locale: string): string {
  const what = missingForEInvoice(snapshot, locale).join('; ');
  return say(locale, what ? TEXTS.issuing.plainPdf : TEXTS.issuing.eInvoice, { what });
}

function partyLine({ name, address, taxId }: Party): string {
  return oneLine([name, ...address, taxId].filter(Boolean).join(', '), 500);
}
