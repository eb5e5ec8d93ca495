// Words on a bank line that name nobody. They are spelt as they are compared: in lower case, without accents.

/** Banks put these on lines of every kind, so neither a match nor a rule may rest on them. */
export const FILLER = new Set(
  `card payment purchase debit credit direct transfer online visa mastercard sepa pos ach upi pix to from for with ref \
pending check cheque invoice karte kartenzahlung zahlung lastschrift uberweisung gutschrift rechnung re nr an von fur \
pago pagamento compra tarjeta cartao transferencia recibo boleto factura fatura de en em para paypal pp \
neft imps rtgs भुगतान कार्ड अंतरण को से का की के`.split(' '),
);

/** These stand where the shop's name would. */
export const CHECKOUT_SERVICES = ['paypal', 'klarna', 'adyen', 'mollie', 'payone', 'worldline'];

/** These do too, but they also pay out a business's own takings, so a rule may be about them. */
export const PAYOUT_SERVICES = ['stripe', 'sumup', 'zettle', 'square', 'mercado'];
