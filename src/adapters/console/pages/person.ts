// One user: their number, role and budget, their access, and what Kontor keeps of their conversations.

import { budgetDay } from '../../../core/auth/budget.js';
import { fullName, PEOPLE } from '../../../core/auth/users.js';
import { exportAsJson } from '../../../core/messaging/actions/conversations.js';
import { Refusal } from '../../../core/refusal.js';
import { button, carefulButton, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, html } from '../html.js';
import { countIn, writeNumber } from '../numbers.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { card, columns, dollars, dotted, link, note, when } from '../widgets.js';

export const personPage: Page = {
  path: '/people/:id',
  async show(context) {
    const { ctx, actor, services } = context;
    const user = await ctx.tx.user.findFirst({ where: { ...PEOPLE, id: idIn(context.params.id) } });
    if (!user) throw new Refusal('not_found', 'There is no such person.');
    const name = fullName(user);
    const day = new Date(budgetDay(ctx.business.timezone).day);
    const spent = await ctx.tx.spending.findUnique({ where: { day_userId: { day, userId: user.id } } });
    const usual = dollars(actor, services.settings.USER_DAILY_BUDGET);
    const fields: Field[] = [
      { name: 'name', label: 'Name', value: name, required: true },
      {
        name: 'phone',
        label: 'WhatsApp number',
        type: 'tel',
        value: user.phone,
        hint: 'With + and the country code. Changing it locks the old number out.',
      },
      { name: 'role', label: 'Role', options: ROLE_OPTIONS, value: user.role },
      {
        name: 'budget',
        label: 'Daily model budget (USD)',
        type: 'number',
        value: user.dailyBudget && writeNumber(user.dailyBudget.toFixed(), { ...ctx.business, currency: 'USD' }),
        hint: `Empty means ${usual}. Used today: ${dollars(actor, Number(spent?.cost ?? 0))}.`,
      },
    ];
    const suspension = `Kontor will no longer answer ${name}. Their records stay, and their reminders and waiting messages pause until you let them back in. Their open invitations end.`;
    const erasure = `This erases for good what ${name} wrote and was answered, with their reminders, recurring reports, facts, and files that no record holds. Their records in the books stay, and earlier backups still hold it all.`;
    return {
      title: name,
      about: dotted(user.phone, `Added ${when(actor, user.createdAt)}`),
      back: { label: 'People', href: at(['people']) },
      tools: user.active && carefulButton(context, 'Suspend', { intent: 'suspend' }, suspension),
      body: columns(
        user.active
          ? card('Number, role and budget', form(context, { intent: 'save', fields, submit: 'Save' }))
          : card('Suspended', [
              note('Kontor does not answer them.'),
              button('Let back in', { intent: 'restore' }, 'main'),
            ]),
        card('Conversations', [
          note(`Messages are kept for ${services.settings.RETENTION_DAYS} days.`),
          html`<div class="buttons">
            ${link('Read', at(['conversations'], { person: String(user.id) }), 'button')}
            ${button('Export', { intent: 'export' })} ${carefulButton(context, 'Erase', { intent: 'erase' }, erasure)}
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
      text: 'Suspended. Their records stay.',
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
