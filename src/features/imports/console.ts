// A spreadsheet or a statement is uploaded, what it would do is shown, and only then is it imported.

import type { ConsoleExtension } from '../../adapters/console/extension.js';
import { type Field, form } from '../../adapters/console/forms.js';
import { at, type Content, type Html, html } from '../../adapters/console/html.js';
import {
  answerTap,
  MAX_UPLOAD_MB,
  type Next,
  type Page,
  type PageContext,
  storeUpload,
} from '../../adapters/console/page.js';
import { backTo, canAddTo, tableOf } from '../../adapters/console/pages/books.js';
import { link, note } from '../../adapters/console/widgets.js';
import type { Translations } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { hasLinesOrIsOne, identityOf } from '../../core/tables/table.js';
import { readAccounts, SIDES } from '../banking/index.js';
import { isMoneyTable } from '../money/index.js';
import type { Options } from './options.js';
import { TEXTS } from './texts.js';

const importPage: Page = {
  path: '/books/:table/import',
  async show(context) {
    const table = tableOf(context);
    const kinds = identityOf(table) === 'supplier_bill' ? TEXTS.console.billKinds : TEXTS.console.kinds;
    return { title: context.say(TEXTS.console.title), back: backTo(context, table), body: uploadForm(context, kinds) };
  },
  forms: {
    upload(context) {
      const table = tableOf(context);
      return inspect(context, isMoneyTable(table) ? { otherwise: table.key } : { into: [table.key] });
    },
    tap: async (context) => ({ ...(await answerTap(context)), to: at(['books', tableOf(context).key]) }),
  },
};

const statementPage: Page = {
  path: '/bank/import',
  async show(context) {
    const { ctx, say } = context;
    const names = (await readAccounts(ctx)).flatMap(({ name, kind }): [string, string][] =>
      kind === 'staff' ? [] : [[name, name]],
    );
    const account: Field = {
      name: 'account',
      label: TEXTS.console.account,
      isWide: true,
      options: [['', TEXTS.console.fromFile], ...names],
    };
    return {
      title: say(TEXTS.console.statementTitle),
      back: { label: say(TEXTS.console.bank), href: at(['bank']) },
      body: uploadForm(context, TEXTS.console.kinds, names.length > 0 ? [account] : []),
    };
  },
  forms: {
    upload: (context) => inspect(context, { into: [...SIDES], account: context.form.account || undefined }),
    async tap(context) {
      const done = await answerTap(context);
      // The next page is the list of what to check, so no command needs to lead there.
      const hints = [TEXTS.statements.reviewInChat, TEXTS.statements.reviewByCommand].map((hint) => context.say(hint));
      const lines = done.text.split('\n').filter((line) => !hints.includes(line));
      return { ...done, text: lines.join('\n'), to: at(['bank', 'review']) };
    },
  },
};

export default {
  pages: [importPage, statementPage],
  slots: {
    tableButtons: { show: importButton },
    bankButtons: { show: ({ say }) => link(say(TEXTS.console.statementTitle), at(['bank', 'import']), 'button main') },
  },
} satisfies ConsoleExtension;

function importButton(context: PageContext): Content {
  const { say } = context;
  const table = tableOf(context);
  const takesImports = canAddTo(context, table) && !hasLinesOrIsOne(context.ctx.catalog, table);
  return takesImports && link(say(TEXTS.console.title), at(['books', table.key, 'import']), 'button');
}

function uploadForm(context: PageContext, kinds: Translations, more: Field[] = []): Html {
  const { say } = context;
  const hint = say(kinds, { megabytes: MAX_UPLOAD_MB });
  const fields = [
    { name: 'file', label: TEXTS.console.file, type: 'file', required: true, hint, isWide: true },
    ...more,
  ];
  return html`<div class="card">
    ${form(context, { intent: 'upload', fields, submit: TEXTS.console.preview })}${note(say(TEXTS.console.about))}
  </div>`;
}

/** The preview and its questions come back as buttons, which the banner shows. */
async function inspect(context: PageContext, options: Options): Promise<Next> {
  const { upload, say, perform } = context;
  if (!upload?.size) throw new Refusal('invalid', say(TEXTS.console.empty), 'file');
  return perform('inspect_spreadsheet', { file_id: await storeUpload(context, upload), options, attended: true });
}
