// What the business prints on its invoices, and how it numbers them.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type InvoiceSettings, readInvoiceSettings, saveInvoiceSettings } from '../issuer.js';
import { continueSeries, nextNumber, readSample } from '../numbers.js';
import { checkPrintable } from '../pdf/fonts.js';
import { TEXTS } from '../texts.js';

const MAX_LENGTH = 1000;

const text = (limit: number): z.ZodType<string | null | undefined> => z.string().trim().max(limit).nullish();

export const setInvoiceDetails = defineAction({
  name: 'set_invoice_details',
  description: "Sets the business's own details on its invoices. Null keeps, and an empty text clears.",
  input: z.object({
    name: text(120),
    address: text(300).describe('With line breaks, as on an envelope'),
    tax_id: text(60),
    contact: text(200).describe('Email, phone, website'),
    bank_details: text(500),
    legal_note: text(MAX_LENGTH),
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
    const given: Partial<InvoiceSettings> = {
      name: stored(input.name),
      address: stored(input.address),
      taxId: stored(input.tax_id),
      contact: stored(input.contact),
      bankDetails: stored(input.bank_details),
      legalNote: stored(input.legal_note),
      paymentDays: input.payment_days ?? undefined,
      pricesIncludeTax: input.prices_include_tax ?? undefined,
      numberFormat: await adoptSeries(ctx, input.last_number, input.next_number),
    };
    if (Object.values(given).every((value) => value === undefined))
      throw new Refusal('invalid', 'Give at least one detail.');
    await saveInvoiceSettings(tx, given);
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
        ],
      },
    };
  },
});

function stored(given: string | null | undefined): string | null | undefined {
  return given === '' ? null : (given ?? undefined);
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

function describe(settings: Partial<InvoiceSettings>, locale: string): string[] {
  const { pricesIncludeTax } = settings;
  const lines = (Object.keys(TEXTS.issuer) as (keyof typeof TEXTS.issuer)[]).map((key) => {
    const value = oneLine(String(settings[key] ?? '–').replaceAll('\n', ', '), 2 * MAX_LENGTH);
    return `${say(locale, TEXTS.issuer[key])}: ${value}`;
  });
  if (typeof pricesIncludeTax !== 'boolean') return lines;
  return [
    ...lines,
    `${say(locale, TEXTS.details.prices)}: ${say(locale, pricesIncludeTax ? TEXTS.drafts.gross : TEXTS.drafts.net)}`,
  ];
}
