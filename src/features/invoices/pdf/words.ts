// The fixed words on an invoice.
import { phrase } from '../../../core/i18n/phrase.js';

export const TITLES = {
  draft: phrase('Draft', 'Borrador', 'Rascunho', 'Entwurf'),
  invoice: phrase('Invoice', 'Factura', 'Fatura', 'Rechnung'),
  // In German tax law a "Gutschrift" is an invoice that the customer writes.
  credit_note: phrase('Credit note', 'Factura rectificativa', 'Nota de crédito', 'Stornorechnung'),
};

export const WORDS = {
  number: phrase('Number', 'Número', 'Número', 'Nummer'),
  date: phrase('Date', 'Fecha', 'Data', 'Datum'),
  due: phrase('Due date', 'Vencimiento', 'Vencimento', 'Fällig am'),
  serviceDate: phrase('Service date', 'Fecha de servicio', 'Data do serviço', 'Leistungsdatum'),
  servicePeriod: phrase('Service period', 'Periodo de servicio', 'Período do serviço', 'Leistungszeitraum'),
  currency: phrase('Currency', 'Moneda', 'Moeda', 'Währung'),
  buyer: phrase('Bill to', 'Cliente', 'Cliente', 'Rechnung an'),
  taxId: phrase('Tax ID', 'Id. fiscal', 'Id. fiscal', 'Steuer-Nr.'),
  vatId: phrase('VAT ID', 'NIF-IVA', 'NIF', 'USt-IdNr.'),
  description: phrase('Description', 'Descripción', 'Descrição', 'Beschreibung'),
  quantity: phrase('Qty', 'Cant.', 'Qtd.', 'Menge'),
  price: phrase('Unit price', 'Precio', 'Preço', 'Einzelpreis'),
  rate: phrase('Tax', 'Imp.', 'Imposto', 'USt.'),
  amount: phrase('Amount', 'Importe', 'Valor', 'Betrag'),
  included: phrase(
    'Prices include tax.',
    'Los precios incluyen impuestos.',
    'Os preços incluem impostos.',
    'Die Preise enthalten die Umsatzsteuer.',
  ),
  net: phrase('Total before tax', 'Base imponible', 'Total sem impostos', 'Nettobetrag'),
  tax: phrase(
    'Tax {rate} on {base}',
    'Impuesto {rate} sobre {base}',
    'Imposto {rate} sobre {base}',
    'USt. {rate} auf {base}',
  ),
  total: phrase('Total', 'Total', 'Total', 'Gesamtbetrag'),
  paid: phrase('Already paid', 'Ya pagado', 'Já pago', 'Bereits gezahlt'),
  rest: phrase('Amount due', 'Pendiente de pago', 'Valor a pagar', 'Noch zu zahlen'),
  payment: phrase('Payment', 'Pago', 'Pagamento', 'Zahlung'),
  pay: phrase(
    'Please pay {amount} by {date}, quoting {number}.',
    'Le rogamos que abone {amount} a más tardar el {date}, indicando la referencia {number}.',
    'Por favor, pague {amount} até {date}, informando a referência {number}.',
    'Bitte zahlen Sie {amount} bis zum {date} unter Angabe der Nummer {number}.',
  ),
  cancels: phrase(
    'This credit note cancels invoice {number} of {date} in full.',
    'Esta factura rectificativa anula en su totalidad la factura {number} del {date}.',
    'Esta nota de crédito cancela integralmente a fatura {number} de {date}.',
    'Hiermit stornieren wir die Rechnung {number} vom {date} in voller Höhe.',
  ),
  replaces: phrase(
    'This invoice replaces the cancelled invoice {number} of {date}.',
    'Esta factura sustituye a la factura anulada {number} del {date}.',
    'Esta fatura substitui a fatura cancelada {number} de {date}.',
    'Diese Rechnung ersetzt die stornierte Rechnung {number} vom {date}.',
  ),
  draft: phrase(
    'This is a draft and not an invoice. Please do not pay it.',
    'Esto es un borrador y no una factura. No lo pague.',
    'Isto é um rascunho, não uma fatura. Não efetue o pagamento.',
    'Dies ist ein Entwurf und keine Rechnung. Bitte nicht bezahlen.',
  ),
  page: phrase(
    'Page {page} of {pages}',
    'Página {page} de {pages}',
    'Página {page} de {pages}',
    'Seite {page} von {pages}',
  ),
};
