import { type Field, form } from '../../../adapters/console/forms.js';
import { html } from '../../../adapters/console/html.js';
import { countIn } from '../../../adapters/console/numbers.js';
import type { Page } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { today } from '../../../core/tables/context.js';
import { readInvoiceSettings } from '../issuer.js';
import { nextNumber } from '../numbers.js';
import { backToSales } from './document.js';
import { TEXTS } from './texts.js';

const USUAL_PAYMENT_DAYS = 14;

export const invoiceDetailsPage: Page = {
  path: '/books/invoice/details',
  async show(context) {
    const { ctx, say } = context;
    const saved = await readInvoiceSettings(ctx.tx);
    const next = saved?.numberFormat && (await nextNumber(ctx.tx, saved.numberFormat, today(ctx)));
    const prices: Field['options'] = [
      ['false', TEXTS.new.net],
      ['true', TEXTS.new.gross],
    ];
    const fields: Field[] = [
      { name: 'name', label: TEXTS.details.name, value: saved?.name, required: true },
      { name: 'tax_id', label: TEXTS.details.taxId, value: saved?.taxId },
      { name: 'contact', label: TEXTS.details.contact, value: saved?.contact, hint: TEXTS.details.contactHint },
      { name: 'address', label: TEXTS.details.address, type: 'lines', value: saved?.address },
      { name: 'postal_code', label: TEXTS.details.postalCode, value: saved?.postalCode },
      { name: 'city', label: TEXTS.details.city, value: saved?.city },
      { name: 'country', label: TEXTS.details.country, value: saved?.country, hint: TEXTS.details.countryHint },
      { name: 'iban', label: 'IBAN', value: saved?.iban },
      { name: 'bic', label: 'BIC', value: saved?.bic },
      {
        name: 'account_holder',
        label: TEXTS.details.holder,
        value: saved?.accountHolder,
        hint: TEXTS.details.holderHint,
      },
      { name: 'pix_key', label: TEXTS.details.pixKey, value: saved?.pixKey },
      { name: 'upi_id', label: 'UPI ID', value: saved?.upiId },
      { name: 'bank_details', label: TEXTS.details.bankDetails, type: 'lines', value: saved?.bankDetails },
      {
        name: 'tax_exemption',
        label: TEXTS.details.exemption,
        value: saved?.taxExemption,
        hint: TEXTS.details.exemptionHint,
      },
      { name: 'legal_note', label: TEXTS.details.legalNote, type: 'lines', value: saved?.legalNote },
      {
        name: 'payment_days',
        label: TEXTS.details.paymentDays,
        type: 'number',
        value: saved?.paymentDays ?? USUAL_PAYMENT_DAYS,
        required: true,
      },
      {
        name: 'prices_include_tax',
        label: TEXTS.new.prices,
        value: String(saved?.pricesIncludeTax ?? ''),
        options: typeof saved?.pricesIncludeTax === 'boolean' ? prices : [['', TEXTS.details.undecided], ...prices],
      },
      {
        name: 'next_number',
        label: TEXTS.details.nextNumber,
        hint: next ? say(TEXTS.details.goOn, { next }) : TEXTS.details.series,
      },
    ];
    return {
      title: say(TEXTS.lists.details),
      about: say(TEXTS.details.about),
      back: backToSales(context),
      body: html`<div class="card">${form(context, { intent: 'save', fields, submit: FRAME.buttons.save })}</div>`,
    };
  },
  forms: {
    save: (context) =>
      context.perform('set_invoice_details', {
        ...context.form,
        payment_days: countIn(context, 'payment_days'),
        prices_include_tax: context.form.prices_include_tax ? context.form.prices_include_tax === 'true' : null,
      }),
  },
};
