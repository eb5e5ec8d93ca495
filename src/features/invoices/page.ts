import { type Field, form } from '../../adapters/console/forms.js';
import { at, html } from '../../adapters/console/html.js';
import { countIn } from '../../adapters/console/numbers.js';
import type { Page } from '../../adapters/console/page.js';
import { today } from '../../core/tables/context.js';
import { readInvoiceSettings } from './issuer.js';
import { nextNumber } from './numbers.js';

const USUAL_PAYMENT_DAYS = 14;

export const invoiceDetailsPage: Page = {
  path: '/books/invoice/details',
  async show(context) {
    const { ctx } = context;
    const saved = await readInvoiceSettings(ctx.tx);
    const next = saved?.numberFormat && (await nextNumber(ctx.tx, saved.numberFormat, today(ctx)));
    const prices: Field['options'] = [
      ['false', 'Without tax: it is added'],
      ['true', 'With tax included'],
    ];
    const fields: Field[] = [
      { name: 'name', label: 'Business name', value: saved?.name, required: true },
      { name: 'tax_id', label: 'Tax number', value: saved?.taxId },
      { name: 'contact', label: 'Contact', value: saved?.contact, hint: 'Email, phone, website' },
      { name: 'address', label: 'Address', type: 'lines', value: saved?.address },
      { name: 'postal_code', label: 'Postcode', value: saved?.postalCode },
      { name: 'city', label: 'City', value: saved?.city },
      { name: 'country', label: 'Country', value: saved?.country, hint: 'An e-invoice needs it' },
      { name: 'iban', label: 'IBAN', value: saved?.iban },
      { name: 'bic', label: 'BIC', value: saved?.bic },
      { name: 'account_holder', label: 'Account holder', value: saved?.accountHolder, hint: 'If not the business' },
      { name: 'pix_key', label: 'Pix key', value: saved?.pixKey },
      { name: 'upi_id', label: 'UPI ID', value: saved?.upiId },
      { name: 'bank_details', label: 'Bank details', type: 'lines', value: saved?.bankDetails },
      { name: 'tax_exemption', label: 'Why no tax is charged', value: saved?.taxExemption, hint: 'If you are exempt' },
      { name: 'legal_note', label: 'Legal note', type: 'lines', value: saved?.legalNote },
      {
        name: 'payment_days',
        label: 'Days to pay',
        type: 'number',
        value: saved?.paymentDays ?? USUAL_PAYMENT_DAYS,
        required: true,
      },
      {
        name: 'prices_include_tax',
        label: 'Prices are given',
        value: String(saved?.pricesIncludeTax ?? ''),
        options: typeof saved?.pricesIncludeTax === 'boolean' ? prices : [['', 'Not decided yet'], ...prices],
      },
      {
        name: 'next_number',
        label: 'Continue numbers from',
        hint: next ? `Leave it empty to go on with ${next}` : 'To continue a series, such as RE-2026-041',
      },
    ];
    return {
      title: 'Invoice details',
      about: 'What your invoices say about your business. Issued invoices stay as they are.',
      back: { label: 'Books', href: at(['books']) },
      body: html`<div class="card">${form(context, { intent: 'save', fields, submit: 'Save' })}</div>`,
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
