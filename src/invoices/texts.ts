// What a person reads about invoices in chat.
import { phrase } from '../language/phrase.js';

export const TEXTS = {
  notIssued: phrase(
    'That invoice is still a draft. Issue it first.',
    'Esa factura aún es un borrador. Emítela primero.',
    'Essa fatura ainda é um rascunho. Emita-a primeiro.',
    'Diese Rechnung ist noch ein Entwurf. Stell sie zuerst.',
  ),
  alreadyPaid: phrase(
    'Invoice {number} is already paid in full, so nothing was booked.',
    'La factura {number} ya está pagada por completo, así que no registré nada.',
    'A fatura {number} já está totalmente paga, então nada foi lançado.',
    'Rechnung {number} ist schon ganz bezahlt, daher wurde nichts gebucht.',
  ),
  nothingOwed: phrase(
    '{number} is cancelled or is a credit note, so nothing is owed on it.',
    '{number} está anulada o es una rectificativa, así que no se debe nada.',
    '{number} foi cancelada ou é uma nota de crédito, então nada é devido.',
    '{number} ist storniert oder eine Stornorechnung, daher ist nichts offen.',
  ),
  paymentTooLarge: phrase(
    'Only {amount} is outstanding on invoice {number}. Anything beyond that is another payment.',
    'De la factura {number} solo quedan {amount} pendientes. Lo que exceda es otro cobro.',
    'Só há {amount} em aberto na fatura {number}. O que passar disso é outro pagamento.',
    'Auf Rechnung {number} sind nur {amount} offen. Was darüber hinausgeht, ist eine andere Zahlung.',
  ),
  refundTooLarge: phrase(
    'Only {amount} was paid on {number}, so no more can be refunded.',
    'De {number} solo se pagaron {amount}, así que no se puede devolver más.',
    'Só {amount} foi pago em {number}, então não é possível devolver mais.',
    'Auf {number} wurden nur {amount} gezahlt, mehr lässt sich nicht erstatten.',
  ),
};
