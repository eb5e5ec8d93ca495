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

const importPage: Page = {
  path: '/books/:table/import',
  async show(context) {
    const others =
      identityOf(tableOf(context)) === 'supplier_bill'
        ? 'an e-invoice as XML or PDF'
        : 'a statement in OFX, camt or MT940';
    const hint = `CSV or Excel, or ${others}, up to ${MAX_UPLOAD_MB} MB`;
    const fields: Field[] = [{ name: 'file', label: 'File', type: 'file', required: true, hint, isWide: true }];
    if (isMoneyTable(tableOf(context))) {
      const options = Object.entries({
        table: 'Records of this table',
        bank: 'A bank statement',
      });
      fields.push({ name: 'holds', label: 'It holds', options, value: context.query.holds });
      fields.push({ name: 'account', label: 'Account', hint: 'Of a statement, if the file does not tell' });
    }
    return step(context, [
      form(context, { intent: 'upload', fields, submit: 'Preview' }),
      note('Nothing is saved before you have seen the preview. A line that was imported before is left out.'),
    ]);
  },
  forms: {
    async upload(context) {
      const { upload, actor, services, form } = context;
      if (!upload?.size) throw new Refusal('invalid', 'Choose a file that is not empty.');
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
  const table = tableOf(context);
  const takesImports = canAddTo(context, table) && !hasLinesOrIsOne(context.ctx.catalog, table);
  return takesImports && link('Import', at(['books', table.key, 'import']), 'button');
}

function step(context: PageContext, body: Content): View {
  return { title: 'Import', back: backTo(context, tableOf(context)), body: html`<div class="card">${body}</div>` };
}
