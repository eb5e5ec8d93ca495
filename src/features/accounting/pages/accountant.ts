// A period's files: the journal for another program, and the workbook with its receipts.
import { button } from '../../../adapters/console/forms.js';
import { at, chatText, html } from '../../../adapters/console/html.js';
import { card, columns, list, note } from '../../../adapters/console/widgets.js';
import { exportForAccountant } from '../accountant/action.js';
import { journalFile } from '../formats/index.js';
import { FORMAT_NAMES, type FormatName } from '../formats/names.js';
import { journalThrough, openJournal } from '../journal/actions.js';
import type { JournalHead } from '../journal/journal.js';
import { periodIn, reportPage, tabAt } from './frame.js';
import { TEXTS } from './texts.js';

const TITLES: Record<FormatName, string> = { beancount: 'Beancount', csv: 'CSV', datev: 'DATEV' };

export const accountantPage = reportPage('accountant', {
  time: 'span',
  async draw({ say }) {
    const formats = FORMAT_NAMES.map((key) => button(TITLES[key], { intent: 'journal', key }));
    return columns(
      card(say(TEXTS.accountant.files), [
        note(say(TEXTS.accountant.filesAbout)),
        button(say(TEXTS.accountant.make), { intent: 'files' }, 'main'),
      ]),
      card(say(TEXTS.accountant.journal), [
        note(say(TEXTS.accountant.journalAbout)),
        html`<div class="buttons">${formats}</div>`,
      ]),
    );
  },
  forms: {
    async journal(context) {
      const { data } = await context.perform(openJournal.name, { period: periodIn(context) });
      const format = FORMAT_NAMES.find((name) => name === context.form.key) ?? 'csv';
      return journalFile(format, journalThrough(context.perform, data as JournalHead));
    },
    async files(context) {
      const { say, perform } = context;
      const { text, files = [] } = await perform(exportForAccountant.name, { period: periodIn(context) });
      const items = files.map(({ name, fileId }) => ({ title: name, href: at(['files', fileId]) }));
      return {
        title: say(TEXTS.accountant.files),
        back: { label: say(TEXTS.tabs.accountant), href: tabAt('accountant', periodIn(context)) },
        body: html`<div class="card">${chatText(text)}${items.length > 0 && list(items)}</div>`,
      };
    },
  },
});
