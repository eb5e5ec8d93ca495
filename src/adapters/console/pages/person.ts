// One user: their number, role and budget, their access, and what Kontor keeps of their conversations.

import { budgetDay } from '../../../core/auth/budget.js';
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import { exportAsJson } from '../../../core/messaging/actions/conversations.js';
import { Refusal } from '../../../core/refusal.js';
import { button, carefulButton, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, html } from '../html.js';
import { countIn, writeNumber } from '../numbers.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { card, columns, dollars, dotted, link, note, when } from '../widgets.js';

export const personPage: Page = {
  path: '/people/:id',
  async show(context) {
    const { ctx, actor, services, say } = context;
    const user = await ctx.tx.user.findFirst({ where: { ...PEOPLE, id: idIn(context.params.id) } });
    if (!user) throw new Refusal('not_found', say(TEXTS.person.missing));
    const name = fullName(user);
    const day = new Date(budgetDay(ctx.business.timezone).day);
    const spent = await ctx.tx.spending.findUnique({ where: { day_userId: { day, userId: user.id } } });
    const usual = dollars(actor, services.settings.USER_DAILY_BUDGET);
    const fields: Field[] = [
      { name: 'name', label: TEXTS.fields.name, value: name, required: true },
      {
        name: 'phone',
        label: TEXTS.people.phone,
        type: 'tel',
        value: user.phone,
        hint: TEXTS.person.phoneHint,
      },
      { name: 'role', label: TEXTS.fields.role, options: ROLE_OPTIONS, value: user.role },
      {
        name: 'budget',
        input: 'daily_budget',
        label: TEXTS.person.budget,
        type: 'number',
        value: user.dailyBudget && writeNumber(user.dailyBudget.toFixed(), { ...ctx.business, currency: 'USD' }),
        hint: say(TEXTS.person.budgetHint, { usual, used: dollars(actor, Number(spent?.cost ?? 0)) }),
      },
    ];
    const suspension = say(TEXTS.person.suspension, { name });
    const erasure = say(TEXTS.person.erasure, { name });
    return {
      title: name,
      about: dotted(user.phone, say(TEXTS.person.added, { time: when(actor, user.createdAt) })),
      back: { label: say(TEXTS.menu.people), href: at(['people']) },
      tools: user.active && carefulButton(context, say(TEXTS.person.suspend), { intent: 'suspend' }, suspension),
      body: columns(
        user.active
          ? card(say(TEXTS.person.details), form(context, { intent: 'save', fields, submit: TEXTS.buttons.save }))
          : card(say(TEXTS.people.suspended), [
              note(say(TEXTS.person.unanswered)),
              button(say(TEXTS.person.restore), { intent: 'restore' }, 'main'),
            ]),
        card(say(TEXTS.menu.conversations), [
          note(say(TEXTS.person.kept, { days: services.settings.RETENTION_DAYS })),
          html`<div class="buttons">
            ${link(say(TEXTS.person.read), at(['conversations'], { person: String(user.id) }), 'button')}
            ${button(say(TEXTS.buttons.export), { intent: 'export' })} ${carefulButton(context, say(TEXTS.person.erase), { intent: 'erase' }, erasure)}
          </div>`,
        ]),
      ),
    };
  },
  forms: {
    save(context) {
      const { name, phone, role } = context.form;
      return context.perform('change_user', {
        ...who(context),
        name,
        phone: phone?.trim() || null,
        role,
        daily_budget: countIn(context, 'budget', { ...context.ctx.business, currency: 'USD' }) ?? 'default',
      });
    },
    suspend: async (context) => ({
      ...(await context.perform('remove_user', who(context))),
      text: context.say(TEXTS.person.suspended),
    }),
    restore: (context) => context.perform('restore_user', who(context)),
    erase: (context) => context.perform('erase_conversations', who(context)),
    export: async (context) => ({
      name: `conversations-${idIn(context.params.id)}.json`,
      content: await exportAsJson((after) => context.perform('export_conversations', { ...who(context), after })),
    }),
  },
};

function who({ params }: PageContext): { user: string } {
  return { user: `#${idIn(params.id)}` };
}
