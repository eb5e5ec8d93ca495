// All that a customer can ask for, and how buttons, commands and set phrases ask for it with no model.
import { z } from 'zod';
import { textInput } from '../../../core/actions/action.js';
import { fold } from '../../../core/i18n/fold.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { pattern } from '../../../core/i18n/pattern.js';
import { say } from '../../../core/i18n/translate.js';
import { word } from '../../../core/i18n/words/index.js';
import type { Choice } from '../../../core/messaging/types.js';
import type { Filled } from '../../documents/index.js';
import { wordsIn } from '../consent.js';
import { TEXTS } from './texts.js';

/** No input names a customer: whose data a request reaches follows from the sender's number alone. */
export const REQUESTS = {
  show_balance: z.object({}).describe('They ask what they owe, by when, or how to pay.'),
  send_invoice: z
    .object({ number: textInput.nullish().describe('Only if said') })
    .describe('They want a copy of an invoice.'),
  report_payment: z
    .object({
      amount: textInput.nullish().describe('As printed, in plain digits (1234.50)'),
      currency: z.string().nullish().describe('ISO code, only if clear'),
      date: z.string().nullish().describe('YYYY-MM-DD'),
      invoice: textInput.nullish().describe('Its number, if named'),
    })
    .describe('They say that they have paid, or the file shows a payment that was made. Not a promise to pay.'),
  hand_over: z.object({}).describe('Anything else, a complaint or dispute too, or they want a person.'),
  show_menu: z.object({}).describe('Only a greeting, or they ask what they can do here.'),
  say_nothing: z.object({}).describe('Only thanks or goodbye.'),
};

export type CustomerRequest = Filled<typeof REQUESTS>;
export type Reported = z.output<typeof REQUESTS.report_payment>;
type Asking = keyof typeof TEXTS.buttons;

const NAMES = {
  balance: 'show_balance',
  invoice: 'send_invoice',
  paid: 'report_payment',
  person: 'hand_over',
} as const satisfies Record<Asking, keyof typeof REQUESTS>;
const ASKINGS = Object.keys(NAMES) as Asking[];
const GREETING = pattern`^\P{L}*${word('greetings')}\P{L}*$`;

export function request(name: keyof typeof REQUESTS): CustomerRequest {
  return { name, values: {} };
}

export function buttons(locale: string, ...askings: Asking[]): Choice[] {
  return askings.map((asking) => ({ id: `ask:${asking}`, title: say(locale, TEXTS.buttons[asking]) }));
}

export function invoiceButton(number: string): string {
  return `ask:invoice:${number}`;
}

/** A button that is none of these, such as one from a letter that was erased, gets the menu. */
export function requestOfTap(id: string): CustomerRequest {
  const [, name, number] = /^ask:(\w+)(?::(.+))?$/s.exec(id) ?? [];
  return requestFor(
    ASKINGS.find((asking) => asking === name),
    number,
  );
}

/** Undefined unless the text is a command. An unknown one gets the menu. */
export function requestOfCommand(text: string): CustomerRequest | undefined {
  const [, name, rest = ''] = /^\s*\/([\p{L}\p{M}]+)(.*)$/su.exec(text) ?? [];
  return name ? requestFor(askingOf(fold(name)), rest.trim()) : undefined;
}

/** The whole message must be the phrase, so that no question beside it is lost. */
export function requestOfPhrase(text: string): CustomerRequest | undefined {
  const said = wordsIn(text);
  const asking = askingOf(said);
  if (asking) return requestFor(asking);
  if (GREETING.test(fold(text))) return request('show_menu');
  return keywords(TEXTS.phrases.thanks).includes(said) ? request('say_nothing') : undefined;
}

/** For the caption of a picture. */
export function speaksOfPayment(text: string): boolean {
  return keywords(TEXTS.phrases.paid).some((phrase) => ` ${wordsIn(text)} `.includes(` ${wordsIn(phrase)} `));
}

function askingOf(said: string): Asking | undefined {
  const phrasesOf = (asking: Asking): string[] => [
    ...keywords(TEXTS.phrases[asking]),
    ...keywords(TEXTS.buttons[asking]),
  ];
  return ASKINGS.find((asking) => phrasesOf(asking).some((phrase) => wordsIn(phrase) === said));
}

function requestFor(asking: Asking | undefined, number?: string): CustomerRequest {
  if (asking === 'invoice') return { name: 'send_invoice', values: { number } };
  return request(asking ? NAMES[asking] : 'show_menu');
}
