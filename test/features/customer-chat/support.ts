// A business with an owner, approved templates and a clock that tests can move between day and night.
import { KONTOR, templatesOf } from '../../../src/app/kontor.js';
import { LANGUAGES } from '../../../src/core/i18n/translate.js';
import { versionOf } from '../../../src/core/messaging/templates.js';
import { hasProgress, reportProgress } from '../../../src/features/customer-chat/progress.js';
import type { Installation } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { begin } from '../invoices/support.js';

export const VERSIONS = templatesOf(KONTOR).flatMap((template) => LANGUAGES.map((each) => versionOf(template, each)));

export function approvedTemplates() {
  return VERSIONS.map(({ text, quickReplies, examples: _, ...rest }) => ({
    ...rest,
    body: text,
    buttons: quickReplies,
  }));
}

export const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

export class Shop {
  owner;
  #customers = 0;

  constructor(private readonly k: Installation) {}

  async open() {
    const { k } = this;
    this.owner = await k.person();
    await this.owner.ask('/help');
    await this.operate('set_invoice_details', {
      name: 'Bright Studio',
      address: '1 Main Street',
      bank_details: 'Account 12345678',
      prices_include_tax: true,
      last_number: '1000',
    });
    k.meta.account.templates.push(...approvedTemplates());
    await k.db.messageTemplate.createMany({
      data: VERSIONS.map(({ name, language }) => ({ name, language, status: 'APPROVED' })),
    });
    await this.setHour(12);
  }

  async operate(action, input) {
    return (await this.k.kontor.books.operate(action, input)).data;
  }

  async setHour(hour) {
    const behind = ((new Date().getUTCHours() - hour + 36) % 24) - 12;
    await this.k.db.business.updateMany({ data: { timezone: `Etc/GMT${behind < 0 ? '' : '+'}${behind}` } });
  }

  async customer(name, values = {}) {
    const phone = `+${13035551000 + ++this.#customers}`;
    await this.operate('add_customer', { name, phone, ...values });
    return Object.assign(this.k.meta.phone({ phone }), { name, phone });
  }

  /** Issued, and overdue by `late` days. Typesetting is slow, so a stub stands where its PDF is kept. */
  async invoice({ name }, amount, late = -14) {
    const lines = [{ description: 'Work', unit_price: amount }];
    const { id } = await this.operate('draft_invoice', { customer: name, lines, due_date: daysAgo(late) });
    const { data } = await begin(this.k, this.owner, 'issue_invoice', {
      customer: name,
      date: daysAgo(Math.max(late, 0)),
    });
    const stub = { name: 'stub.pdf', mimeType: 'application/pdf', sha256: '', bytes: Buffer.from(`%PDF ${id}`) };
    const file = await this.k.db.file.create({ data: stub });
    await this.k.db.invoicePaper.update({ where: { invoiceId: id }, data: { fileId: file.id } });
    return data;
  }

  /** The owner's next message after asking for this action. */
  ask(action, input, person = this.owner) {
    this.k.script('messenger', [], call(action, input), { text: 'That did not work.' });
    return person.ask('send it').finally(() => this.k.model.reset());
  }

  async approve(action, input) {
    await this.news();
    return this.owner.press(await this.ask(action, input), 'Approve');
  }

  /** Lets all work finish, and gives what the owner has not read yet. */
  async news() {
    const { k, owner } = this;
    for (let round = 0; round < 2; round++) {
      await k.idle();
      if (!(await hasProgress(k.db))) continue;
      const app = await k.kontor.books.appContext();
      await k.db.$transaction((tx) => reportProgress(tx, app, 0));
    }
    await k.idle();
    const texts = [];
    for (let message = await owner.next(1).catch(() => {}); message; message = await owner.next(1).catch(() => {}))
      texts.push(message.file?.name ?? message.text);
    return texts.join('\n');
  }
}
