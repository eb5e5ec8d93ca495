// An invoice in chat, as an admin sees it before the tap that makes it final.

import { formatDate, formatDateRange, formatMoney, formatNumber, formatPercent } from '../../core/i18n/format.js';
import { type Phrase, phrase, say } from '../../core/i18n/phrase.js';
import { oneLine } from '../../core/tables/display.js';
import { WORDS } from './pdf/words.js';
import type { InvoiceSnapshot, Party } from './snapshot.js';
import { TEXTS } from './texts.js';

export const DETAIL_LABELS = {
  name: phrase('Name', 'Nombre', 'Nome', 'Name'),
  address: phrase('Address', 'Dirección', 'Endereço', 'Anschrift'),
  taxId: WORDS.taxId,
  contact: phrase('Contact', 'Contacto', 'Contato', 'Kontakt'),
  bankDetails: phrase('Bank details', 'Datos bancarios', 'Dados bancários', 'Bankverbindung'),
  legalNote: phrase('Legal note', 'Nota legal', 'Nota legal', 'Rechtlicher Hinweis'),
  paymentDays: phrase('Days to pay', 'Días para pagar', 'Dias para pagar', 'Zahlungsziel in Tagen'),
};

const FROM = phrase('From', 'De', 'De', 'Von');

/** It shows every line, because a tap approves only what was shown. */
export function describeSnapshot(snapshot: InvoiceSnapshot, locale: string): string[] {
  const money = (amount: string): string => formatMoney(amount, snapshot.currency, locale);
  const fact = (label: Phrase, value: string | undefined): string[] =>
    value ? [`${say(locale, label)}: ${value}`] : [];
  const taxes = snapshot.taxes
    .filter(({ rate }) => Number(rate) !== 0)
    .map(({ rate, tax }) => `${formatPercent(rate, locale)} ${money(tax)}`);
  const { serviceFrom, serviceUntil } = snapshot;
  return [
    ...fact(FROM, partyLine(snapshot.seller)),
    ...fact(WORDS.buyer, partyLine(snapshot.buyer)),
    ...snapshot.lines.map(({ description, quantity, unit = '', price }) => {
      const howMany = oneLine(`${formatNumber(quantity, locale)} ${unit}`);
      return `• ${oneLine(description)} · ${howMany} × ${money(price)}`;
    }),
    `*${money(snapshot.gross)}*${taxes.length > 0 ? ` (${[money(snapshot.net), ...taxes].join(' + ')})` : ''}`,
    ...fact(WORDS.paid, snapshot.paid && money(snapshot.paid)),
    ...fact(WORDS.date, formatDate(snapshot.date, locale)),
    ...fact(
      serviceFrom === serviceUntil ? WORDS.serviceDate : WORDS.servicePeriod,
      formatDateRange(serviceFrom, serviceUntil, locale),
    ),
    ...fact(WORDS.due, snapshot.dueDate && formatDate(snapshot.dueDate, locale)),
    ...(snapshot.notes ? [oneLine(snapshot.notes, 1000)] : []),
  ];
}

/** What most invoices carry and this one would not. Not every business needs each, so none stops the issue. */
export function gapsIn({ seller, buyer }: InvoiceSnapshot, locale: string): string[] {
  const gaps = [
    buyer.address.length === 0 && TEXTS.buyerAddress,
    !seller.taxId && DETAIL_LABELS.taxId,
    !seller.bankDetails && DETAIL_LABELS.bankDetails,
  ].flatMap((label) => (label ? say(locale, label) : []));
  return gaps.length > 0 ? [say(locale, TEXTS.lacks, { what: gaps.join(', ') })] : [];
}

function partyLine({ name, address, taxId }: Party): string {
  return oneLine([name, ...address, taxId].filter(Boolean).join(', '), 500);
}
