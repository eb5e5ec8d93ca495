// Who may use Kontor, who asked to, and the ways to let someone in.

import { renderSVG } from 'uqr';
import type { Role } from '../../../core/auth/actor.js';
import { INVITE_DAYS, listInvites } from '../../../core/auth/invites.js';
import { listStrangers } from '../../../core/auth/strangers.js';
import { fullName, PEOPLE, type User } from '../../../core/auth/users.js';
import { button, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, Html, html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, card, columns, dotted, type Item, link, list, note, when } from '../widgets.js';

const ROLE: Field = { name: 'role', label: TEXTS.fields.role, options: ROLE_OPTIONS };
const NAME: Field = { name: 'name', label: TEXTS.fields.name, required: true };
const PHONE: Field = {
  name: 'phone',
  label: TEXTS.people.phone,
  type: 'tel',
  required: true,
  hint: TEXTS.people.phoneHint,
};

export const peoplePage: Page = {
  path: '/people',
  async show(context) {
    const { say } = context;
    const users = await context.ctx.tx.user.findMany({
      where: PEOPLE,
      orderBy: [{ active: 'desc' }, { firstName: 'asc' }, { id: 'asc' }],
    });
    const items = users.map((user) => ({
      title: fullName(user),
      href: at(['people', user.id]),
      detail: user.phone ?? (user.waId ? `+${user.waId}` : say(TEXTS.people.hidden)),
      end: user.active
        ? badge(say(TEXTS.roles[user.role as Role]), user.role === 'admin' ? 'good' : 'plain')
        : badge(say(TEXTS.people.suspended), 'warn'),
    }));
    const strangers = await strangersOf(context, users);
    const invitations = await invitationsOf(context);
    const invited = [
      { ...NAME, label: TEXTS.people.theirName, required: false, hint: TEXTS.people.theirNameHint },
      ROLE,
    ];
    return {
      title: say(TEXTS.menu.people),
      about: say(TEXTS.people.about),
      body: columns(
        [
          strangers.length > 0 &&
            card(say(TEXTS.people.strangers), [note(say(TEXTS.people.byNumber)), list(strangers)]),
          card(say(TEXTS.people.users), list(items, say(TEXTS.people.nobody))),
          invitations.length > 0 && card(say(TEXTS.people.invitations), list(invitations)),
        ],
        [
          card(
            say(TEXTS.people.add),
            form(context, { intent: 'add', fields: [NAME, PHONE, ROLE], submit: TEXTS.buttons.add }),
          ),
          card(
            say(TEXTS.people.invite),
            context.ctx.business.displayNumber
              ? form(context, { intent: 'invite', fields: invited, submit: TEXTS.people.makeLink })
              : note(say(TEXTS.people.notConnected)),
          ),
        ],
      ),
    };
  },
  forms: {
    add: ({ perform, form: { name, phone, role } }) => perform('admit_user', { name, phone, role }),
    admit: ({ perform, form: { key, name, role } }) => perform('admit_stranger', { stranger: key, name, role }),
    dismiss: async ({ perform, form, say }) => ({
      ...(await perform('dismiss_stranger', { stranger: form.key })),
      text: say(TEXTS.people.dismissed),
    }),
    uninvite: async ({ perform, form, say }) => ({
      ...(await perform('cancel_invitation', { id: idIn(form.key) })),
      text: say(TEXTS.people.uninvited),
    }),
    /** Shown at once, since only a hash of the link is kept. */
    async invite({ say, perform, form: { name, role } }) {
      const { data } = await perform('invite_user', { name: name?.trim() || null, role });
      const address = (data as { link: string }).link;
      return {
        title: say(TEXTS.people.invitation),
        about: say(TEXTS.people.invitationAbout, { role: say(TEXTS.roles[role as Role]), days: INVITE_DAYS }),
        back: { label: say(TEXTS.menu.people), href: at(['people']) },
        body: html`<div class="card">
          <p>${say(TEXTS.people.scan)}</p>
          <div class="qr" role="img" aria-label="${say(TEXTS.people.qrCode)}">${new Html(renderSVG(address, { border: 4 }))}</div>
          <code class="secret">${address}</code>
        </div>`,
      };
    },
  },
};

async function invitationsOf({ say, ctx, actor }: PageContext): Promise<Item[]> {
  return (await listInvites(ctx.tx)).map(({ id, name, role, invitedBy, expiresAt }) => ({
    title: name ?? say(TEXTS.people.whoever),
    detail: dotted(
      say(TEXTS.roles[role as Role]),
      invitedBy && say(TEXTS.people.from, { name: invitedBy }),
      say(TEXTS.approvals.lapses, { time: when(actor, expiresAt) }),
    ),
    end: button(say(TEXTS.people.uninvite), { intent: 'uninvite', key: id }),
  }));
}

async function strangersOf(context: PageContext, users: User[]): Promise<Item[]> {
  const { ctx, actor, say } = context;
  return (await listStrangers(ctx.tx)).map(({ address, phone, profileName, messages, lastSeenAt }) => {
    // The number may be someone else's by now, so letting them in as a new person stays possible.
    const suspended = users.find(({ phoneKey, bsuid }) => address === phoneKey || address === bsuid);
    const fields = [{ ...NAME, value: profileName }, ROLE];
    const submit = suspended ? say(TEXTS.people.admitNew) : say(TEXTS.people.admit);
    return {
      title: html`<div class="apart">
        <span>${dotted(phone ?? say(TEXTS.people.hidden), profileName)}</span>${button(say(TEXTS.people.dismiss), { intent: 'dismiss', key: address }, 'quiet')}
      </div>`,
      detail: [
        dotted(say(TEXTS.people.messages, { count: messages }), when(actor, lastSeenAt)),
        suspended &&
          html`<p>${badge(say(TEXTS.people.suspended), 'warn')} ${say(TEXTS.people.numberOf)} ${link(fullName(suspended), at(['people', suspended.id]))}.</p>`,
        form(context, { intent: 'admit', key: address, fields, submit }),
      ],
    };
  });
}
