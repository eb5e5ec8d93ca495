// Reconciling: every item of the review list in one form, under the difference to the bank.
import { fieldsIn, hiddenFields } from '../../../adapters/console/forms.js';
import { at, type Content, type Html, html } from '../../../adapters/console/html.js';
import { more } from '../../../adapters/console/money/widgets.js';
import { percentIn } from '../../../adapters/console/numbers.js';
import { type Page, type PageContext, readJson } from '../../../adapters/console/page.js';
import { card, empty } from '../../../adapters/console/widgets.js';
import { Refusal } from '../../../core/refusal.js';
import { decideItems, MAX_VERDICTS, type Verdict, verdictInput } from '../review/accept.js';
import { readItems } from '../review/items.js';
import { TEXTS as BANKING } from '../texts.js';
import { type Proposal, proposalFor } from './proposals.js';
import { backToBank, describeStanding, explain, readStandings, type Standing, toneOf } from './standing.js';
import { TEXTS } from './texts.js';

const ACCEPT = { intent: 'accept' };

export const reviewPage: Page = {
  path: '/bank/review',
  async show(context) {
    const { ctx, say } = context;
    const [items, standings] = await Promise.all([readItems(ctx), readStandings(context)]);
    const proposals: Proposal[] = [];
    for (const item of items.slice(0, MAX_VERDICTS)) proposals.push(await proposalFor(context, item));
    return {
      title: say(TEXTS.review.title),
      about: items.length > 0 && say(TEXTS.review.about),
      back: backToBank(context),
      body: [
        html`<form class="rows" method="post">
          ${hiddenFields(ACCEPT)}${standingBar(context, standings, proposals.length)}
          ${proposals.map((proposal, place) => row(context, proposal, place === 0))}
        </form>`,
        items.length === 0 && html`<div class="card">${empty(say(BANKING.review.left, { count: 0 }))}</div>`,
        more(context, items.length - proposals.length),
        standings.flatMap((each) => (toneOf(each) === 'bad' ? card(each.account.name, explain(context, each)) : [])),
      ],
    };
  },
  forms: {
    async accept(context) {
      const { form, say } = context;
      const keys = Object.keys(form).flatMap((name) => /^(.+)_item$/.exec(name)?.[1] ?? []);
      const chosen = keys.filter((key) => (form.only ? key === form.only : form.all || form[`${key}_ticked`]));
      if (chosen.length === 0) throw new Refusal('invalid', say(TEXTS.review.tickFirst));
      const done = await context.perform(decideItems.name, { verdicts: chosen.map((key) => verdictIn(context, key)) });
      // What was typed in the other rows travels in the address, so that accepting one row drops none of it.
      const edits = keys.flatMap((key) => (chosen.includes(key) ? [] : editsIn(context, key)));
      return { ...done, to: at(['bank', 'review'], Object.fromEntries(edits)) };
    },
  },
};

/** Its first button is the form's first, which Enter in any field or on a tick presses. */
function standingBar(context: PageContext, standings: Standing[], count: number): Html {
  const { say } = context;
  const lines = standings.map(
    (each) =>
      html`<p><bdi>${each.account.name}</bdi>: <strong class="toned ${toneOf(each)}">${describeStanding(context, each)}</strong></p>`,
  );
  return html`<div class="card standing">
    <div>${lines.length > 0 ? lines : html`<p class="muted">${say(TEXTS.review.noBalance)}</p>`}</div>
    ${
      count > 0 &&
      html`<div class="buttons">
      <button class="main">${say(TEXTS.review.acceptTicked)}</button>
      <button name="all" value="true">${say(TEXTS.review.acceptAll, { count })}</button>
    </div>`
    }
  </div>`;
}

function row(context: PageContext, { key, bank, record, fields, verdict }: Proposal, isFirst: boolean): Content {
  const { form, query, problem, say } = context;
  const proposed = new URLSearchParams(fields.map(({ name, value }): [string, string] => [name, String(value ?? '')]));
  const named = fields.map((each) => ({
    ...each,
    name: `${key}_${each.name}`,
    value: query[`${key}_${each.name}`] ?? each.value,
  }));
  const isTicked = (form.intent === ACCEPT.intent ? form : query)[`${key}_ticked`];
  return html`<div class="card line" role="group" aria-labelledby="${key}">
    <label id="${key}"><input type="checkbox" name="${key}_ticked" ${isTicked && 'checked'}><span>${bank}</span></label>
    <div class="fields">
      <p class="wide" dir="auto">${record}</p>
      ${fieldsIn(context, ACCEPT, named)}
      <input type="hidden" name="${key}_item" value="${JSON.stringify(verdict)}">
      <input type="hidden" name="${key}_proposed" value="${proposed.toString()}">
      <div class="buttons">
        <button name="only" value="${key}" ${isFirst && !problem && 'autofocus'}>${say(TEXTS.review.accept)}</button>
      </div>
    </div>
  </div>`;
}

function verdictIn(context: PageContext, key: string): Verdict {
  const { form, say } = context;
  const shown = readJson(verdictInput, form[`${key}_item`] ?? '');
  const verdict = form[`${key}_verdict`] === 'same' ? 'same' : 'different';
  if ('line' in shown) return { ...shown, line: { ...shown.line, verdict } };
  if (shown.records.verdict !== 'right') return { ...shown, records: { ...shown.records, verdict } };
  const category = form[`${key}_category`];
  if (!category) throw new Refusal('invalid', say(TEXTS.review.needsCategory), `${key}_category`);
  return { records: { ...shown.records, category, tax_rate: percentIn(context, `${key}_tax_rate`) } };
}

function editsIn({ form }: PageContext, key: string): [string, string | undefined][] {
  const proposed = [...new URLSearchParams(form[`${key}_proposed`]), ['ticked', undefined]];
  return proposed.flatMap(([name, value]): [string, string | undefined][] =>
    form[`${key}_${name}`] === value ? [] : [[`${key}_${name}`, form[`${key}_${name}`]]],
  );
}
