// Closing and reopening a period, and the settings that a closed period keeps.
import { confirmFirst } from '../../../adapters/console/confirm.js';
import { button, type Field, form } from '../../../adapters/console/forms.js';
import { chatText, html } from '../../../adapters/console/html.js';
import { countIn } from '../../../adapters/console/numbers.js';
import type { Next, PageContext, View } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { card, columns, note } from '../../../adapters/console/widgets.js';
import { parsePeriod } from '../../../core/query/period.js';
import { closedThrough } from '../../money/index.js';
import { closePeriod, listClosings, reopenPeriod } from '../closing/actions.js';
import { setAccountingSettings } from '../settings/actions.js';
import { CHARTS, readSettings } from '../settings/settings.js';
import { TEXTS as ACCOUNTING } from '../texts.js';
import { namePeriod, periodIn, reportPage, tabAt } from './frame.js';
import { TEXTS } from './texts.js';

export const closingPage = reportPage('closing', {
  time: 'span',
  async draw(context) {
    const { ctx, actor, say } = context;
    const { first = '', last = '' } = parsePeriod(periodIn(context), ctx.at, actor.timezone);
    const closed = await closedThrough(ctx.tx);
    const buttons = [
      last > closed && button(say(TEXTS.closing.close), { intent: 'close' }, 'main'),
      closed !== '' && first <= closed && button(say(TEXTS.closing.reopen), { intent: 'reopen' }),
    ];
    return columns(
      card(namePeriod(context, periodIn(context)), [
        note(say(TEXTS.closing.about)),
        html`<div class="buttons">${buttons}</div>`,
      ]),
      card(say(TEXTS.closing.history), chatText((await context.perform(listClosings.name, {})).text)),
    );
  },
  forms: {
    close: (context) => afterAsking(context, closePeriod.name),
    reopen: (context) => afterAsking(context, reopenPeriod.name),
  },
});

export const settingsPage = reportPage('settings', {
  async draw(context) {
    const saved = await readSettings(context.ctx.tx);
    const { salesBasis, purchasesBasis, chart, datevAdviser, datevClient, closedKeep } = ACCOUNTING.settings;
    const options = Object.entries(ACCOUNTING.bases);
    const fields: Field[] = [
      { name: 'sales_basis', label: salesBasis, options, value: saved.salesBasis, isWide: true },
      { name: 'purchases_basis', label: purchasesBasis, options, value: saved.purchasesBasis, isWide: true },
      { name: 'chart', label: chart, options: CHARTS.map((name) => [name, name]), value: saved.chart },
      { name: 'datev_adviser', label: datevAdviser, type: 'number', value: saved.datevAdviser },
      { name: 'datev_client', label: datevClient, type: 'number', value: saved.datevClient },
    ];
    return html`<div class="card">${note(context.say(closedKeep))}${form(context, { intent: 'save', fields, submit: FRAME.buttons.save })}</div>`;
  },
  forms: {
    save: (context) =>
      context.perform(setAccountingSettings.name, {
        ...context.form,
        datev_adviser: countIn(context, 'datev_adviser'),
        datev_client: countIn(context, 'datev_client'),
      }),
  },
});

/** These actions ask a person by themselves, but not the operator. */
function afterAsking(context: PageContext, action: string): Promise<Next | View> {
  const period = periodIn(context);
  if (context.actor.kind === 'user') return context.perform(action, { period });
  return confirmFirst(context, action, { period }, tabAt('closing', period));
}
