// One message of a customer's: what they said, what they ask for by it, and the answers, all of which code renders.
import type { Reply } from '../../../core/actions/action.js';
import type { Tx } from '../../../core/db/database.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import type { GuestTurn } from '../../../core/messaging/guests/host.js';
import type { Customer } from '../numbers.js';
import { unpaidDebts } from '../payment.js';
import { greetingFor, type Recipient, readRecipient } from '../recipient.js';
import { pauseReminders } from '../reminders.js';
import { pauseOnReply } from '../replies.js';
import type { Sent } from '../sent.js';
import { ownBooks } from '../staff.js';
import { obey, requestToObey } from '../stop.js';
import { TEXTS as LETTER_TEXTS } from '../texts.js';
import { sendInvoice, showBalance } from './account.js';
import { askModel } from './assistant.js';
import {
  type Conversation,
  isWithStaff,
  passOn,
  takeTurnWithStaff,
  updateConversation,
  withStaff,
} from './hand-over.js';
import { listen, type Said } from './listen.js';
import { type Payment, paymentFor, proposePayment } from './proof.js';
import {
  buttons,
  type CustomerRequest,
  type Reported,
  request,
  requestOfCommand,
  requestOfPhrase,
  requestOfTap,
  speaksOfPayment,
} from './requests.js';
import { TEXTS } from './texts.js';

/** How long after "I have paid" a picture is taken for its proof. */
const CLAIM_MS = 86_400_000;

interface Exchange {
  turn: GuestTurn;
  customer: Recipient;
  conversation: Conversation;
  said: Said;
  /** The reminder on which they tapped "I have paid". */
  letter?: Sent;
}

export async function converse(turn: GuestTurn, sender: Customer, letter?: Sent): Promise<void> {
  const { db } = turn.services;
  const customer = await readRecipient(ownBooks(db, turn.app), sender.id);
  if (!customer) return turn.ignore();
  const { locale } = customer;
  if (turn.overRate || turn.message.content.type === 'revoke') {
    const replies = turn.overRate === 'first' ? [{ text: say(locale, TEXTS.answers.tooFast) }] : [];
    return turn.finish(async () => ({ locale, replies }));
  }

  const conversation = await updateConversation(db, turn.guest.id, {});
  const exchange = { turn, customer, conversation, letter, said: await listen(turn) };
  const spoken = exchange.said.isVoice && (await requestToObey(turn, exchange.said.text));
  if (spoken) return obey(turn, spoken);
  const requests = await requestsIn(exchange);
  const { problem } = exchange.said;
  const replies: Reply[] = problem
    ? [{ text: say(locale, problem), choices: buttons(locale, 'balance', 'person') }]
    : [];
  for (const each of requests) replies.push(...(await lookUp(exchange, each)));
  return turn.finish(async (tx) => {
    const hasPaused = await pauseOnReply(tx, turn, [sender]);
    return { locale, replies: [...replies, ...(await involveStaff(tx, exchange, requests, hasPaused))] };
  });
}

/** While the staff have the chat, only a button or a command is answered, and no model sorts anything. */
async function requestsIn({ turn, conversation, said, letter }: Exchange): Promise<CustomerRequest[]> {
  const { content } = turn.message;
  const { text, file } = said;
  if (letter) return [request('report_payment')];
  const explicit = content.type === 'tap' ? requestOfTap(content.id) : !file && requestOfCommand(text);
  if (explicit) return [explicit];
  const isAnnounced = file && (hasClaimed(conversation) || speaksOfPayment(text));
  if (isWithStaff(conversation) && !isAnnounced) return [request('hand_over')];
  if (said.problem) return text ? [request('hand_over')] : [];
  const phrase = !file && requestOfPhrase(text);
  if (phrase) return [phrase];

  const sorted = await askModel(turn, said);
  if (sorted.length === 0) return [request(isAnnounced || (file && !text) ? 'report_payment' : 'hand_over')];
  // Whatever the model makes of a file, a person sees it.
  return file && !sorted.some(({ name }) => name === 'report_payment') ? [...sorted, request('hand_over')] : sorted;
}

function hasClaimed({ claimedAt }: Conversation): boolean {
  return claimedAt !== null && Date.now() - claimedAt.getTime() < CLAIM_MS;
}

async function lookUp({ turn, customer }: Exchange, asked: CustomerRequest): Promise<Reply[]> {
  if (asked.name === 'show_balance') return showBalance(turn, customer);
  if (asked.name === 'send_invoice') return sendInvoice(turn, customer, asked.values.number);
  if (asked.name !== 'show_menu') return [];
  const { locale, name } = customer;
  const business = (await greetingFor(ownBooks(turn.services.db, turn.app), customer))?.business;
  const text = [business && `*${business}*`, say(locale, TEXTS.answers.menu, { name })].filter(Boolean).join('\n');
  return [{ text, choices: buttons(locale, 'balance', 'invoice', 'person') }];
}

/** The staff get a message at most once, whatever it asks for. Resolves to what the customer is told of that. */
async function involveStaff(
  tx: Tx,
  exchange: Exchange,
  requests: CustomerRequest[],
  hasPaused: boolean,
): Promise<Reply[]> {
  const { turn, customer, conversation, said } = exchange;
  const reported = requests.find((each) => each.name === 'report_payment')?.values;
  const wantsPerson = requests.some(({ name }) => name === 'hand_over');
  if (!reported && !wantsPerson && !hasPaused) return [];
  const answer = (text: Translations): Reply[] => [{ text: say(customer.locale, text) }];
  const room = await takeTurnWithStaff(tx, turn);
  // The way to a person is never shut.
  const opensHandOver = wantsPerson && !isWithStaff(conversation);
  if (room === 'over' && !opensHandOver) return reported || wantsPerson ? answer(TEXTS.answers.enough) : [];

  const report = reported && (await noteReport(tx, exchange, reported));
  // A payment of which the books know no debt is for a person to look into.
  const isHandedOver = wantsPerson || (reported !== undefined && !report);
  const isNew = isHandedOver && !isWithStaff(conversation);
  if (isHandedOver) await updateConversation(tx, turn.guest.id, withStaff());
  await passOn(tx, turn, customer, said, {
    heading: report ? (said.file ? TEXTS.staff.proof : TEXTS.staff.claim) : TEXTS.staff.wrote,
    notes: [
      report !== undefined && !said.file && TEXTS.staff.nothingBooked,
      (hasPaused || report?.hasPaused === true) && LETTER_TEXTS.news.paused,
      isHandedOver && (isNew ? TEXTS.staff.handedOver : TEXTS.staff.replyHere),
      room === 'last' && TEXTS.staff.last,
    ],
    isAnswerable: isHandedOver,
  });
  if (report && said.file) await proposePayment(tx, turn, report.payment);
  // A tap on "Talk to a person" is always answered.
  const isTold = isNew || (isHandedOver && turn.message.content.type === 'tap');
  return [
    ...(report ? answer(said.file ? TEXTS.answers.proof : TEXTS.answers.sendProof) : []),
    ...(isTold ? answer(TEXTS.answers.handedOver) : []),
  ];
}

/** Ends the reminders of what they say is paid. Words alone make no proposal, since the proof may follow. */
async function noteReport(
  tx: Tx,
  { turn, customer, conversation, said, letter }: Exchange,
  reported: Reported,
): Promise<{ payment: Payment; hasPaused: boolean } | undefined> {
  const unpaid = await unpaidDebts(ownBooks(tx, turn.app), customer.id);
  const claimed = letter?.letter.debts ?? (hasClaimed(conversation) ? conversation.claimed : []);
  const payment = paymentFor(turn, unpaid, claimed, reported);
  if (!payment) return undefined;
  const claim = said.file ? { claimedAt: null, claimed: [] } : { claimedAt: new Date(), claimed: payment.debts };
  await updateConversation(tx, turn.guest.id, claim);
  return { payment, hasPaused: await pauseReminders(tx, payment.debts) };
}
