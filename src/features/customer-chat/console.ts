// Beside an invoice, a quote and a customer: what was sent, and the buttons that send.
import { confirmFirst } from '../../adapters/console/confirm.js';
import type { ConsoleExtension, SlotPart } from '../../adapters/console/extension.js';
import { button } from '../../adapters/console/forms.js';
import { at, type Content, chatText, html } from '../../adapters/console/html.js';
import { MAX_LISTED, recordIn } from '../../adapters/console/money/widgets.js';
import { idIn, type PageContext } from '../../adapters/console/page.js';
import { card, list, when } from '../../adapters/console/widgets.js';
import type { Action } from '../../core/actions/action.js';
import type { Label } from '../../core/i18n/translate.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { sendInvoice, sendQuote, sendStatement } from './actions/documents.js';
import { remindCustomer } from './actions/remind.js';
import { TEXTS } from './pages/texts.js';
import { keyOf } from './payment.js';
import { lineOf } from './progress.js';
import { asSent, type Sent } from './sent.js';

type Subject = 'invoice' | 'quote' | 'customer';

interface Sender {
  action: Pick<Action, 'name'>;
  label: Label;
  fits?(row: Row): boolean;
}

export default {
  needs: 'customer',
  slots: {
    invoiceCards: messages('invoice', [
      {
        action: sendInvoice,
        label: TEXTS.messages.send,
        fits: ({ status }) => status !== 'draft' && status !== 'cancelled',
      },
    ]),
    quoteCards: messages('quote', [
      { action: sendQuote, label: TEXTS.messages.send, fits: ({ status }) => status === 'open' },
    ]),
    customerCards: messages('customer', [
      { action: sendStatement, label: TEXTS.messages.sendStatement },
      { action: remindCustomer, label: TEXTS.messages.remind },
    ]),
  },
} satisfies ConsoleExtension;

function messages(subject: Subject, senders: Sender[]): SlotPart {
  const forms = senders.map(({ action: { name } }) => [
    name,
    (context: PageContext) => {
      const id = idIn(context.params.id);
      // The page that asks to confirm says that this vouches for the customer's consent.
      return confirmFirst(context, name, { [subject]: `#${id}`, consent: true }, at(['sales', `${subject}s`, id]));
    },
  ]);
  return { show: (context) => show(context, subject, senders), forms: Object.fromEntries(forms) };
}

async function show(context: PageContext, subject: Subject, senders: Sender[]): Promise<Content> {
  const { ctx, actor, say } = context;
  const row = await recordIn(context, builtInTable(ctx.catalog, subject));
  const customerId = BigInt(String(subject === 'customer' ? row.id : row.customer));
  const all = await ctx.tx.customerMessage.findMany({ where: { customerId }, orderBy: { id: 'desc' } });
  const items = all
    .map(asSent)
    .filter((sent) => isAbout(sent, subject, String(row.id)))
    .slice(0, MAX_LISTED)
    .map((sent) => ({ title: chatText(lineOf(sent, actor.locale)), detail: when(actor, sent.dueAt) }));
  const buttons = senders.flatMap(({ action, label, fits }) =>
    fits?.(row) === false ? [] : button(say(label), { intent: action.name }),
  );
  if (items.length + buttons.length === 0) return undefined;
  return card(say(TEXTS.messages.title), [
    buttons.length > 0 && html`<div class="buttons">${buttons}</div>`,
    list(items, say(TEXTS.messages.none)),
  ]);
}

/** A reminder is about each invoice that it names. */
function isAbout({ letter, reminded }: Sent, subject: Subject, id: string): boolean {
  if (subject === 'customer') return true;
  if (letter.record) return letter.record.id === id && (letter.kind === 'quote') === (subject === 'quote');
  return [...reminded, ...(letter.debts ?? [])].includes(keyOf({ kind: subject, id }));
}
