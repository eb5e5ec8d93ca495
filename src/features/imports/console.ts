// A spreadsheet is uploaded, what it would do is shown, and only then is it imported.

import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { type Field, form } from '../../adapters/console/forms.js';
import { at, type Content, html } from '../../adapters/console/html.js';
import { answerTap, MAX_UPLOAD_MB, type Page, type PageContext, type View } from '../../adapters/console/page.js';
import { backTo, canAddTo, tableOf } from '../../adapters/console/pages/books.js';
import { link, note } from '../../adapters/console/widgets.js';
import { storeGenerated } from '../../core/files/store.js';
import { Refusal } from '../../core/refusal.js';
import { hasLinesOrIsOne, identityOf } from '../../core/tables/table.js';
import { isMoneyTable } from '../money/index.js';
import { TEXTS } from './texts.js';

const importPage: Page = {
  path: '/books/:table/import',
  async show(context) {
    const { say } = context;
    const takesBills = identityOf(tableOf(context)) === 'supplier_bill';
    const hint = say(takesBills ? TEXTS.console.billKinds : TEXTS.console.kinds, { megabytes: MAX_UPLOAD_MB });
    const fields: Field[] = [
      { name: 'file', label: TEXTS.console.file, type: 'file', required: true, hint, isWide: true },
    ];
    if (isMoneyTable(tableOf(context))) {
      const options = Object.entries({
        table: say(TEXTS.console.records),
        bank: say(TEXTS.console.statement),
      });
      fields.push({ name: 'holds', label: TEXTS.console.holds, options, value: context.query.holds });
      fields.push({ name: 'account', label: TEXTS.console.account, hint: TEXTS.console.accountHint });
    }
    return step(context, [
      form(context, { intent: 'upload', fields, submit: TEXTS.console.preview }),
      note(say(TEXTS.console.about)),
    ]);
  },
  forms: {
    async upload(context) {
      const { upload, actor, services, form, say } = context;
      if (!upload?.size) throw new Refusal('invalid', say(TEXTS.console.empty), 'file');
      const into = form.holds === 'bank' ? ['expense', 'revenue'] : [tableOf(context).key];
      const file = { name: upload.name, mimeType: upload.type, bytes: new Uint8Array(await upload.arrayBuffer()) };
      const { fileId } = await services.books.prisma.$transaction((tx) => storeGenerated(tx, actor.userId, file));
      // The preview and its questions come back as buttons, which the banner shows.
      const options = { into, account: form.account || undefined };
      return context.perform('inspect_spreadsheet', { file_id: fileId, options, attended: true });
    },
    tap: async (context) => ({ ...(await answerTap(context)), to: at(['books', tableOf(context).key]) }),
  },
};

export default { pages: [importPage], slots: { tableButtons: { show: importButton } } } satisfies ConsoleExtension;

function importButton(context: PageContext): Content {
  const { say } = context;
  const table = tableOf(context);
  const takesImports = canAddTo(context, table) && !hasLinesOrIsOne(context.ctx.catalog, table);
  return takesImports && link(say(TEXTS.console.title), at(['books', table.key, 'import']), 'button');
}

function step(context: PageContext, body: Content): View {
  const { say } = context;
  return {
    title: say(TEXTS.console.title),
    back: backTo(context, tableOf(context)),
    body: html`<div class="card">${body}</div>`,
  };
}
