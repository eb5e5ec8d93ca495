// For what no undo takes back: a form first shows what its action would do, and acts when it is sent again.

import { dryRun } from '../../core/actions/runner.js';
import { hiddenFields } from './forms.js';
import { chatText, html, withoutCommands } from './html.js';
import { TEXTS } from './money/texts.js';
import { type Next, NotDone, type PageContext, type View } from './page.js';
import { TEXTS as FRAME } from './texts.js';
import { link } from './widgets.js';

/** `from` is the address that Cancel leads to. */
export async function confirmFirst(
  context: PageContext,
  action: string,
  input: object,
  from: string,
): Promise<Next | View> {
  const { services, actor, form, say } = context;
  if (form.confirmed) return context.perform(action, input);
  const request = { action, input, at: Date.now(), explicit: true };
  const result = await services.books.pass(actor, (tx, app) => dryRun(tx, app, actor, request));
  if (result.status !== 'done') throw new NotDone(result);
  const [title = '', ...lines] = withoutCommands(result.text).split('\n');
  // Without a proposal, it changes nothing and only answers.
  if (!title) return context.perform(action, input);
  return {
    title,
    body: html`<form class="card" method="post">
      ${hiddenFields({ ...form, confirmed: 'true' })}${chatText(lines.join('\n'))}
      <div class="buttons">
        <button class="main">${say(TEXTS.confirm.yes)}</button>${link(say(FRAME.buttons.cancel), from, 'button')}
      </div>
    </form>`,
  };
}
