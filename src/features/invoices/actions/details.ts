// What the business prints on its invoices, and how it numbers them.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { countryCode, postalAddress } from '../address.js';
import { type InvoiceSettings, readInvoiceSettings, saveInvoiceSettings } from '../issuer.js';
import { continueSeries, nextNumber, readSample } from '../numbers.js';
import { ibanIn, readBic, readIban, readPixKey, readUpiId } from '../payment-code/accounts.js';
import { checkPrintable } from '../pdf/fonts.js';
import { TEXTS } from '../texts.js';

const MAX_LENGTH = 1000;

/** What reads each id, and what is said of one that it cannot read. */
const CHECKS = {
  country: [countryCode, TEXTS.details.badCountry],
  iban: [readIban, TEXTS.details.badIban],
  bic: [readBic, TEXTS.details.badBic],
  pix_key: [readPixKey, TEXTS.details.badPixKey],
  upi_id: [readUpiId, TEXTS.details.badUpiId],
} satisfies Record<string, [(text: string) => string | undefined, Translations]>;

/** Shown only where they are set, since no business has them all. */
const OPTIONAL = { ...TEXTS.moreDetails, ...TEXTS.accounts };

const text = (limit: number): z.ZodType<string | null | undefined> => z.string().trim().max(limit).nullish();

export const setInvoiceDetails = defineAction({
  name: 'set_invoice_details',
  description: "Sets the business's own details on its invoices. Null keeps, and an empty text clears.",
  input: z.object({
    name: text(120),
    address: text(300).describe('With line breaks, as on an envelope'),
    postal_code: text(20),
    city: text(80),
    country: text(60).describe('ISO code'),
    tax_id: text(60),
    contact: text(200).describe('Email, phone, website'),
    iban: text(60),
    bic: text(20),
    account_holder: text(70).describe("Only if not the business's name"),
    pix_key: text(100),
    upi_id: text(140),
    bank_details: text(500).describe('Any other way to pay'),
    legal_note: text(MAX_LENGTH),
    tax_exemption: text(300).describe('Why the business charges no tax, as it is printed'),
    payment_days: z.int().min(0).max(365).nullish(),
    prices_include_tax: z.boolean().nullish(),
    last_number: textInput.nullish().describe('The last invoice number used so far, whole, as said'),
    next_number: textInput.nullish().describe('Or the next one to use'),
  }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { tx, actor } = ctx;
    const { locale } = actor;
    await checkPrintable(input, ctx);
    const checked = (field: keyof typeof CHECKS): string | null | undefined => checkedId(field, input[field], locale);
    const given: Partial<InvoiceSettings> = {
      name: stored(input.name),
      address: stored(input.address),
      postalCode: stored(input.postal_code),
      city: stored(input.city),
      country: checked('country'),
      taxId: stored(input.tax_id),
      contact: stored(input.contact),
      bankDetails: stored(input.bank_details),
      accountHolder: stored(input.account_holder),
      iban: checked('iban'),
      bic: checked('bic'),
      pixKey: checked('pix_key'),
      upiId: checked('upi_id'),
      legalNote: stored(input.legal_note),
      taxExemption: stored(input.tax_exemption),
      paymentDays: input.payment_days ?? undefined,
      pricesIncludeTax: input.prices_include_tax ?? undefined,
      numberFormat: await adoptSeries(ctx, input.last_number, input.next_number),
    };
    if (Object.values(given).every((value) => value === undefined))
      throw new Refusal('invalid', 'Give at least one detail.');
    await saveInvoiceSettings(tx, withoutOutdated(given, await readInvoiceSettings(tx)));
    const settings = { ...(await readInvoiceSettings(tx)) };
    const next = settings.numberFormat && (await nextNumber(tx, settings.numberFormat, today(ctx)));
    const what = say(locale, TEXTS.details.title);
    return {
      data: { next_number: next },
      card: {
        done: say(locale, CORE_TEXTS.cards.saved, { what }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what }),
        lines: [
          ...describe(settings, locale),
          ...(given.numberFormat ? [`${say(locale, TEXTS.details.nextNumber)}: ${next}`] : []),
          ...(hasMistypedIban(settings) ? [say(locale, TEXTS.details.noCode)] : []),
        ],
      },
    };
  },
});

function stored(given: string | null | undefined): string | null | undefined {
  return given === '' ? null : (given ?? undefined);
}

function checkedId(
  field: keyof typeof CHECKS,
  given: string | null | undefined,
  locale: string,
): string | null | undefined {
  if (!given) return stored(given);
  const [read, refusal] = CHECKS[field];
  const id = read(given);
  if (!id) throw Refusal.plain('invalid', say(locale, refusal, { given: oneLine(given) }), field);
  return id;
}

/** A new address or account in the free text must not leave the old town on invoices, or the old IBAN in their code. */
function withoutOutdated(given: Partial<InvoiceSettings>, before: InvoiceSettings | null): Partial<InvoiceSettings> {
  const fresh = { ...given };
  const iban = given.iban ?? ibanIn(given.bankDetails ?? '');
  if (iban && before?.iban && iban !== before.iban)
    Object.assign(fresh, { iban: given.iban ?? null, bic: given.bic ?? null });
  if (given.address !== before?.address && postalAddress({ address: given.address }).city)
    Object.assign(fresh, { postalCode: given.postalCode ?? null, city: given.city ?? null });
  return fresh;
}

/** Returns the series' format, if a number was given. */
async function adoptSeries(
  ctx: ActionContext,
  last?: string | null,
  next?: string | null,
): Promise<string | undefined> {
  // A model that works out the next number from the last is ignored.
  const number = (last || next)?.trim().replace(/^#/, '');
  if (!number) return undefined;
  const { format, series, counter } = readSample(number, today(ctx));
  await continueSeries(ctx.tx, series, last ? counter + 1 : counter);
  return format;
}

function hasMistypedIban({ iban, bankDetails }: Partial<InvoiceSettings>): boolean {
  return !iban && /\b[A-Z]{2}\d\d ?[A-Z\d]{4} ?\d{4}/.test(bankDetails ?? '') && !ibanIn(bankDetails ?? '');
}

function describe(settings: Partial<InvoiceSettings>, locale: string): string[] {
  const { pricesIncludeTax } = settings;
  const labels = { ...TEXTS.issuer, ...OPTIONAL };
  const shown = (Object.keys(labels) as (keyof typeof labels)[]).filter((key) => settings[key] || !(key in OPTIONAL));
  const lines = shown.map((key) => {
    const value = oneLine(String(settings[key] ?? '–').replaceAll('\n', ', '), 2 * MAX_LENGTH);
    return `${say(locale, labels[key])}: ${value}`;
  });
  if (typeof pricesIncludeTax !== 'boolean') return lines;
  return [
    ...lines,
    `${say(locale, TEXTS.details.prices)}: ${say(locale, pricesIncludeTax ? TEXTS.drafts.gross : TEXTS.drafts.net)}`,
  ];
}
