// The review list in the console, with every item at once.
import { z } from 'zod';
import { button, form } from '../../../adapters/console/forms.js';
import { type Content, chatText, html } from '../../../adapters/console/html.js';
import { type Next, type Page, type PageContext, readJson } from '../../../adapters/console/page.js';
import { card, list, note } from '../../../adapters/console/widgets.js';
import { agreementLines } from './chat.js';
import { readItems } from './items.js';
import { type ItemQuestion, questionFor } from './questions.js';

const MAX_SHOWN = 50;

const call = z.object({
  action: z.enum(['decide_bank_line', 'review_records']),
  input: z.unknown(),
  picks: z.object({ match: z.string() }).optional(),
});

export const reviewPage: Page = {
  path: '/review',
  async show(context) {
    const { ctx } = context;
    const items = await readItems(ctx);
    const rows = [];
    for (const [place, item] of items.slice(0, MAX_SHOWN).entries()) {
      const asked = await questionFor(ctx, item);
      rows.push({ title: asked.subject, detail: asked.question, end: answersTo(context, asked, place) });
    }
    const { lines } = await agreementLines(ctx);
    return {
      title: 'To check',
      about: 'What bank statements and other people’s entries have left for you to judge.',
      body: [
        html`<div class="card">${list(rows, 'Nothing is left to check.')}</div>`,
        items.length > MAX_SHOWN && note(`${items.length - MAX_SHOWN} more show once these are done.`),
        lines.length > 0 && card('Against the bank', chatText(lines.join('\n'))),
      ],
    };
  },
  forms: {
    answer: (context) => perform(context, context.form.key),
    category: (context) => perform(context, context.form.choice),
  },
};

function answersTo(context: PageContext, { choices, categories }: ItemQuestion, place: number): Content {
  const options = categories.map(({ title, call }): [string, string] => [JSON.stringify(call), title]);
  const fields = [{ name: 'choice', label: 'Category', options }];
  return [
    choices.map(({ title, call }) => button(title, { intent: 'answer', key: JSON.stringify(call) })),
    options.length > 0 && form(context, { intent: 'category', key: place, fields, submit: 'Set' }),
  ];
}

function perform(context: PageContext, json = ''): Promise<Next> {
  const { action, input, picks } = readJson(call, json);
  return context.perform(action, input, { picks });
}
