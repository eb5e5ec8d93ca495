// A spreadsheet is uploaded, what it would do is shown, and only then is it imported.

import { z } from 'zod';
import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { button, type Field, form } from '../../adapters/console/forms.js';
import { at, type Content, chatText, html } from '../../adapters/console/html.js';
import {
  MAX_UPLOAD_MB,
  type Next,
  NotDone,
  type Page,
  type PageContext,
  readJson,
  type View,
} from '../../adapters/console/page.js';
import { backTo, canAddTo, tableOf } from '../../adapters/console/pages/books.js';
import { link, note } from '../../adapters/console/widgets.js';
import { storeGenerated } from '../../core/files/store.js';
import { Refusal } from '../../core/refusal.js';
import { hasLinesOrIsOne } from '../../core/tables/table.js';
import { isMoneyTable } from '../money/index.js';
import type { Unanswered } from './actions.js';
import { type Options, optionsInput, withAnswer } from './options.js';

interface Order {
  file_id: number;
  options: Options;
}

const orderInput = z.object({ file_id: z.int32(), options: optionsInput });

const importPage: Page = {
  path: '/books/:table/import',
  async show(context) {
    const hint = `CSV or Excel, up to ${MAX_UPLOAD_MB} MB, with headings in its first row`;
    const fields: Field[] = [
      { name: 'file', label: 'File', type: 'file', accept: '.csv,.tsv,.txt,.xlsx', required: true, hint, isWide: true },
    ];
    if (isMoneyTable(tableOf(context))) {
      const options = Object.entries({
        table: 'Records of this table',
        bank: 'A bank statement',
      });
      fields.push({ name: 'holds', label: 'It holds', options, value: context.query.holds });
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
      return advance(context, 'preview', { file_id: fileId, options: { into } });
    },
    preview: (context) => advance(context, 'preview', orderIn(context)),
    import: (context) => advance(context, 'import', orderIn(context)),
  },
};

export default { pages: [importPage], slots: { tableButtons: { show: importButton } } } satisfies ConsoleExtension;

function importButton(context: PageContext): Content {
  const table = tableOf(context);
  const takesImports = canAddTo(context, table) && !hasLinesOrIsOne(context.ctx.catalog, table);
  return takesImports && link('Import', at(['books', table.key, 'import']), 'button');
}

/**
 * An admin is asked with the buttons of a chat, which the banner shows. The operator has no chat, and so gets a
 * preview that is done, or a question as a refusal that lists its answers.
 */
async function advance(context: PageContext, intent: 'preview' | 'import', order: Order): Promise<Next | View> {
  const { key } = tableOf(context);
  try {
    const done = await context.perform(intent === 'import' ? 'import_spreadsheet' : 'inspect_spreadsheet', order);
    if (intent === 'import') return { ...done, to: at(['books', key]) };
    const { tables } = done.data as { tables: { added: number; matched: number }[] };
    const go =
      tables.some(({ added, matched }) => added + matched > 0) &&
      button('Import', { intent: 'import', key: JSON.stringify(order) }, 'main');
    return ask(context, done.text, go);
  } catch (error) {
    if (!(error instanceof NotDone && 'answers' in error.result)) throw error;
    const { question, answers } = error.result as Unanswered;
    const buttons = answers.map((answer) =>
      button([answer.title, answer.description].filter(Boolean).join(' · '), {
        intent,
        key: JSON.stringify({ ...order, options: withAnswer(order.options, answer) }),
      }),
    );
    return ask(context, question, buttons);
  }
}

function ask(context: PageContext, text: string, buttons: Content): View {
  const cancel = link('Cancel', at(['books', tableOf(context).key]), 'button');
  return step(context, html`${chatText(text)}<div class="buttons">${buttons}${cancel}</div>`);
}

function step(context: PageContext, body: Content): View {
  return { title: 'Import', back: backTo(context, tableOf(context)), body: html`<div class="card">${body}</div>` };
}

function orderIn({ form }: PageContext): Order {
  return readJson(orderInput, form.key ?? '');
}
