// Who may use Kontor, who asked to, and the ways to let someone in.
import { renderSVG } from 'uqr';
import { INVITE_DAYS, listInvites } from '../../../core/auth/invites.js';
import { listStrangers } from '../../../core/auth/strangers.js';
import { fullName, PEOPLE, type User } from '../../../core/auth/users.js';
import { capitalise } from '../../../core/i18n/format.js';
import { button, type Field, form, ROLE_OPTIONS } from '../forms.js';
import { at, Html, html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { badge, card, columns, counted, dotted, type Item, link, list, note, when } from '../widgets.js';

const ROLE: Field = { name: 'role', label: 'Role', options: ROLE_OPTIONS };
const NAME: Field = { name: 'name', label: 'Name', required: true };
const PHONE: Field = {
  name: 'phone',
  label: 'WhatsApp number',
  type: 'tel',
  required: true,
  hint: 'With + and the country code',
};

export const peoplePage: Page = {
  path: '/people',
  async show(context) {
    const users = await context.ctx.tx.user.findMany({
      where: PEOPLE,
      orderBy: [{ active: 'desc' }, { firstName: 'asc' }, { id: 'asc' }],
    });
    const items = users.map((user) => ({
      title: fullName(user),
      href: at(['people', user.id]),
      detail: user.phone ?? (user.waId ? `+${user.waId}` : 'Number hidden'),
      end: user.active
        ? badge(capitalise(user.role), user.role === 'admin' ? 'good' : 'plain')
        : badge('Suspended', 'warn'),
    }));
    const strangers = await strangersOf(context, users);
    const invitations = await invitationsOf(context);
    const invited = [
      { ...NAME, label: 'Their name', required: false, hint: 'Or leave it to their WhatsApp profile' },
      ROLE,
    ];
    return {
      title: 'People',
      about: 'Kontor answers these people, and nobody else.',
      body: columns(
        [
          strangers.length > 0 &&
            card('Asked to be let in', [
              note('Anyone can choose any profile name, so go by the number.'),
              list(strangers),
            ]),
          card('Users', list(items, 'Nobody is let in yet. Add yourself first, as an admin.')),
          invitations.length > 0 && card('Open invitations', list(invitations)),
        ],
        [
          card('Add by number', form(context, { intent: 'add', fields: [NAME, PHONE, ROLE], submit: 'Add' })),
          card(
            'Invite with a link',
            context.ctx.business.displayNumber
              ? form(context, { intent: 'invite', fields: invited, submit: 'Make link and QR code' })
              : note(
                  'An invitation leads to your WhatsApp number, so it can be made once Kontor is connected to Meta.',
                ),
          ),
        ],
      ),
    };
  },
  forms: {
    add: ({ perform, form: { name, phone, role } }) => perform('admit_user', { name, phone, role }),
    admit: ({ perform, form: { key, name, role } }) => perform('admit_stranger', { stranger: key, name, role }),
    dismiss: async ({ perform, form }) => ({
      ...(await perform('dismiss_stranger', { stranger: form.key })),
      text: 'Taken off the list. They are on it again if they write again.',
    }),
    uninvite: async ({ perform, form }) => ({
      ...(await perform('cancel_invitation', { id: idIn(form.key) })),
      text: 'Cancelled. The link no longer lets anyone in.',
    }),
    /** Shown at once, since only a hash of the link is kept. */
    async invite({ perform, form: { name, role } }) {
      const { data } = await perform('invite_user', { name: name?.trim() || null, role });
      const address = (data as { link: string }).link;
      return {
        title: 'Invitation',
        about: `It lets one person in as ${role}, within ${INVITE_DAYS} days. It is shown only now.`,
        back: { label: 'People', href: at(['people']) },
        body: html`<div class="card">
          <p>Have them scan the code with their phone's camera, or pass the link on. WhatsApp opens with a message to send.</p>
          <div class="qr" role="img" aria-label="QR code of the link">${new Html(renderSVG(address, { border: 4 }))}</div>
          <code class="secret">${address}</code>
        </div>`,
      };
    },
  },
};

async function invitationsOf({ ctx, actor }: PageContext): Promise<Item[]> {
  return (await listInvites(ctx.tx)).map(({ id, name, role, invitedBy, expiresAt }) => ({
    title: name ?? 'Whoever has the link',
    detail: dotted(capitalise(role), invitedBy && `from ${invitedBy}`, `lapses ${when(actor, expiresAt)}`),
    end: button('Cancel invitation', { intent: 'uninvite', key: id }),
  }));
}

async function strangersOf(context: PageContext, users: User[]): Promise<Item[]> {
  const { ctx, actor } = context;
  return (await listStrangers(ctx.tx)).map(({ address, phone, profileName, messages, lastSeenAt }) => {
    // The number may be someone else's by now, so letting them in as a new person stays possible.
    const suspended = users.find(({ phoneKey, bsuid }) => address === phoneKey || address === bsuid);
    const fields = [{ ...NAME, value: profileName }, ROLE];
    const submit = suspended ? 'Let in as someone new' : 'Let in';
    return {
      title: html`<div class="apart">
        <span>${dotted(phone ?? 'Number hidden', profileName)}</span>${button('Dismiss', { intent: 'dismiss', key: address }, 'quiet')}
      </div>`,
      detail: [
        dotted(counted(actor, messages, 'message'), when(actor, lastSeenAt)),
        suspended &&
          html`<p>${badge('Suspended', 'warn')} This is the number of ${link(fullName(suspended), at(['people', suspended.id]))}.</p>`,
        form(context, { intent: 'admit', key: address, fields, submit }),
      ],
    };
  });
}
