// What banks write, in English, German, Spanish, Portuguese and Hindi, and their codes. Commas part the phrases,
// and a star stands for the rest of a compound word. Case and accents do not count.

export interface Meaning {
  /** The category of money out, and of money in. */
  expense?: string;
  revenue?: string;
  /** Phrases that settle it, anywhere in the line. */
  says?: string;
  /** Those that settle it only in the bank's code or name for the kind of line: ISO 20022, OFX, MT940 and GVC. */
  codes?: string;
  /** Those that only suggest it. */
  hints?: string;
  /** What stays open even when a phrase settles the rest. */
  doubt?: 'tax' | 'share';
  otherKind?: string;
}

const LOAN = {
  says: `*darlehen*, kreditauszahlung, kreditrate, tilgung*, loan, mortgage, préstamo, hipoteca, empréstimo, financiamento, ऋण, लोन`,
  codes: 'LDAS, LOAN, LOAR, NLDP',
  hints: 'kredit, amortización, amortização',
};

/** Where a line has several meanings, the first is proposed. */
export const MEANINGS: Meaning[] = [
  {
    expense: 'fees',
    says: `kontoführung*, entgeltabschluss, rechnungsabschluss, kontogebühr*, bankgebühr*, kartengebühr*, *einsatzentgelt, \
sollzins*, überziehungszins*, bank fee*, bank charge*, account fee, maintenance fee, monthly service fee, overdraft fee, \
overdraft interest, atm fee, wire fee, transaction fee, interest charge*, comisión mantenimiento, comisión de mantenimiento, \
comisión bancaria, comisiones bancarias, tarifa bancária, tarifa pacote, pacote de serviços, cesta de serviços, \
manutenção de conta, iof, बैंक शुल्क`,
    codes: `CHRG, FEES, COMM, INTR, FEE, SRVCHG, INT, NCHG, FCHG, NCOM, NINT, 808, 809, 814, entgelt*, gebühr*, abschluss, \
zinsen, comisión, comisiones, tarifa`,
    hints:
      'service charge, service fee, monthly fee, annual fee, entgelt, zinsen, interest, comisión, intereses, tarifa, juros',
  },
  {
    revenue: 'interest',
    says: `habenzins*, zinsgutschrift, interest earned, interest paid, interest payment, credit interest, abono de intereses, \
abono intereses, juros credores, ब्याज जमा`,
    codes: 'INTR, INT, NINT, 814, zinsen, interest, intereses, juros',
    hints: 'zinsen, interest, intereses, juros, rendimento*',
  },
  {
    expense: 'own_transfer',
    revenue: 'own_transfer',
    otherKind: 'cash',
    says: `bargeldauszahlung, bargeldabhebung, barauszahlung, barabhebung, geldautomat*, bareinzahlung, bargeldeinzahlung, \
atm withdrawal, cash withdrawal, cash deposit, cajero, retirada de efectivo, retiro de efectivo, ingreso en efectivo, \
ingreso de efectivo, saque, levantamento de numerário, depósito em dinheiro, नकद निकासी, नकद जमा`,
    codes: 'CWDL, CDPT, ATM, 082, 083',
    hints: 'atm, bargeld, cash, levantamento',
  },
  {
    expense: 'private',
    revenue: 'private',
    says: `privatentnahme, privateinlage, owner draw*, owners draw*, owner s draw*, owner contribution, owner s contribution, \
private drawing*, retiro personal, aportación de socio*, retirada de sócio, retirada do sócio, aporte de sócio`,
    hints: 'privat, entnahme, drawings',
  },
  {
    expense: 'own_transfer',
    revenue: 'own_transfer',
    otherKind: 'card',
    says: `kreditkartenabrechnung, autopay pymt, payment thank you, liquidación tarjeta, liquidación de tarjeta, \
pagamento fatura cartão`,
    hints: 'credit card payment, autopay payment, pagamento de fatura',
  },
  {
    expense: 'own_transfer',
    revenue: 'own_transfer',
    says: `umbuchung, kontoübertrag, eigenübertrag, transfer to savings, transfer from savings, transfer to checking, \
transfer from checking, transfer to sav, transfer from sav, transfer to chk, transfer from chk, account transfer, \
internal transfer, own account*, traspaso, entre cuentas, entre contas, mesma titularidade`,
    codes: 'ICCN, RCCN',
  },
  {
    expense: 'tax_payment',
    revenue: 'tax_payment',
    says: `umsatzsteuervoranmeldung, umsatzsteuervorauszahlung, ust va, ustva, einkommensteuer*, körperschaftsteuer*, \
vat return, vat payment, vat refund, hmrc vat, income tax, corporation tax, estimated tax, self assessment, modelo 303, \
modelo 130, modelo 200, liquidación iva, pago iva, pagamento iva, imposto de renda, irpj, आयकर`,
    codes: 'VATX',
  },
  {
    expense: 'taxes',
    revenue: 'tax_payment',
    says: `kfz steuer, kraftfahrzeugsteuer, grundsteuer, property tax, vehicle tax, road tax, business rates, \
impuesto de circulación, ivtm, ipva, iptu`,
    hints: 'gewerbesteuer',
  },
  // An instalment holds interest, which is a cost.
  { ...LOAN, expense: 'loan', doubt: 'share' },
  { ...LOAN, revenue: 'loan' },
  {
    expense: 'wages',
    says: `lohn, löhne, gehalt, gehälter, lohnsteuer, lohnzahlung, gehaltszahlung, sozialversicherung*, minijob zentrale, \
salary, salaries, wages, payroll, paye, nómina, nóminas, sueldo*, salario*, seguridad social, tgss, folha de pagamento, fgts, inss, \
वेतन, तनख्वाह, मजदूरी`,
    codes: 'SALA, PAYR',
    hints: 'krankenkasse, knappschaft',
  },
  {
    expense: 'insurance',
    says: '*versicherung*, *haftpflicht*, berufsgenossenschaft, insurance, seguros, seguro de, seguradora, aseguradora, apólice, बीमा',
    codes: 'INSU',
    hints: 'seguro, póliza, assurance',
  },
  { expense: 'mileage', says: 'kilometergeld, kilometerpauschale, mileage, kilometraje, quilometragem' },
  // Landlords differ in whether they charge tax.
  {
    expense: 'rent',
    revenue: 'rent',
    doubt: 'tax',
    says: 'miete, pacht, rent, alquiler, arrendamiento, aluguel',
    codes: 'RENT',
  },
  {
    expense: 'fuel',
    hints:
      '*tankstelle, kraftstoff, fuel, petrol, gas station, gasolina, gasolinera, combustible, combustível, पेट्रोल, डीजल',
  },
  {
    expense: 'utilities',
    hints: 'stadtwerke, strom, mobilfunk, electric, electricity, broadband, electricidad, energia, telefon*, बिजली',
  },
  { expense: 'materials', hints: 'material*, materiais, baumarkt, baustoff*, grosshandel, wholesale, ferretería' },
  { expense: 'travel', hints: 'hotel, taxi, airline*, airways, bahn, parking' },
  { expense: 'meals', hints: 'restaurant*, cafe, bäckerei, padaria' },
  {
    revenue: 'sales',
    hints: 'rechnung, anzahlung, teilzahlung, abschlag, invoice, inv, factura, anticipo, fatura, venda*',
  },
];

/** A tax office also collects taxes that are a cost, so it takes the tax's name to be sure. */
export const TAX_OFFICE = `finanzamt, finanzkasse, bundeskasse, hmrc, irs, aeat, agencia tributaria, hacienda, receita federal, \
autoridade tributária, darf, TAXE, TAXS, NTAX`;
/** On any other line, these name the tax within a price. */
export const TAX_NAMES = 'umsatzsteuer, ums st, ust, mwst, vat, gst, sales tax, iva, icms, जीएसटी';

/** A supplier's bill may mention wages or insurance and still carry tax. */
export const BILL = 'rechnung, re, rg, invoice, inv, factura, nota fiscal, बिल';
/** Money that comes back belongs to what was bought. */
export const REFUND =
  '*erstattung, rückzahlung, storno, refund*, reversal, reembolso, devolución, devolução, estorno, रिफंड';
