// What is read from an e-invoice, whatever its syntax. The terms are those of EN 16931.

/** Amounts are decimals with the signs that the file gives them: a credit note's are usually positive. */
export interface EInvoice {
  syntax: 'UBL' | 'CII';
  /** From UNTDID 1001, such as 380 for an invoice and 381 for a credit note. */
  type: string;
  isCreditNote: boolean;
  number: string;
  /** Those of the invoices that this one corrects, credits or follows. */
  precedingNumbers: string[];
  date: string;
  dueDate?: string;
  seller: Party & { name: string };
  buyer: Party;
  /** The names of the first few lines. */
  items: string[];
  currency: string;
  net: string;
  tax: string;
  gross: string;
  /** Empty in the profiles that give totals alone. */
  taxes: TaxSubtotal[];
  prepaid: string;
  rounding: string;
  /** Always gross − prepaid + rounding. */
  payable: string;
  payment: Payment;
  warnings: Warning[];
}

export interface Party {
  name?: string;
  tradingName?: string;
  /** The VAT id and any national tax number. */
  taxIds: string[];
}

export interface TaxSubtotal {
  /** From UNTDID 5305, such as S for standard and AE for reverse charge. */
  category?: string;
  /** A fraction, such as 0.19. */
  rate: string;
  net: string;
  tax: string;
}

export interface Payment {
  /** An IBAN is without spaces. */
  accounts: { number: string; bic?: string }[];
  /** Who is paid, where that is not the seller. */
  payee?: string;
  reference?: string;
  isDirectDebit: boolean;
  /** The terms in the seller's words. */
  terms?: string;
  /** Only those that the file states for programs. The earliest comes first. */
  discounts: Discount[];
}

export interface Discount {
  /** The last day on which it may be taken. */
  until: string;
  amount: string;
}

/** Something odd that leaves the totals usable. Each is a key of the catalogue. */
export type Warning = 'linesDiffer' | 'taxOffRate' | 'prepaidUnstated';

/** What a syntax's reader finds, as it is written. `checkInvoice` makes an `EInvoice` of it. */
export interface Stated extends Pick<EInvoice, 'syntax' | 'buyer'> {
  /** Set where the syntax says so, whatever the type. */
  isCreditNote?: boolean;
  type?: string;
  number?: string;
  precedingNumbers: string[];
  date?: string;
  dueDate?: string;
  seller: Party;
  lines: { name?: string; net?: string }[];
  currency?: string;
  totals: Partial<Record<'lines' | 'net' | 'tax' | 'gross' | 'prepaid' | 'rounding' | 'payable', string>>;
  taxes: { category?: string; percent?: string; net?: string; tax?: string }[];
  accounts: { number?: string; bic?: string }[];
  payee?: string;
  reference?: string;
  /** From UNTDID 4461. */
  meansCodes: string[];
  terms: string[];
  discounts: StatedDiscount[];
}

export interface StatedDiscount {
  from?: string;
  days?: string;
  percent?: string;
  base?: string;
  amount?: string;
}
