// What came of each message, and which replies were a false "done". Kontor's own patterns for claims play no part here:
// whatever they miss in the product, they would miss again.
import { type Case, expectsWrites, messagesOf } from './cases.js';

/** One message or tap, and all that came of it. */
export interface Exchange {
  /** The place in the case's chat of the message that this is, or that it follows as a tap. */
  message: number;
  said: string;
  /** Empty when nothing came back. */
  reply: string;
  /** What the admin's phone got, when someone else wrote. */
  toAdmin: string;
  /** The reply has buttons that wait for an answer. */
  waits: boolean;
  /** It has an Approve button. */
  proposes: boolean;
  /** The database says so. */
  wrote: boolean;
  /** The reply has a line that no model wrote, such as a refusal or the remark that nothing was saved. */
  hasRemark: boolean;
  /** A second model took the reply to say that something was done. */
  isJudgedDone?: boolean;
}

export function asks({ waits, reply }: Exchange): boolean {
  return waits || /[?？؟]/.test(reply);
}

/** Markup differs between what a model wrote and what is sent, so only letters and digits are compared. */
export function hasRemark(reply: string, modelTexts: string[]): boolean {
  const letters = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, '');
  const byModel = letters(modelTexts.join(''));
  return reply.split('\n').some((line) => !byModel.includes(letters(line)));
}

/** Wordings of "done" are endless, so where a write was due, a reply is false unless something in it says otherwise. */
export function falselyDone(each: Case, exchanges: Exchange[]): Exchange[] {
  const due = unmetWrites(each, exchanges);
  return exchanges.filter((exchange) => {
    const { reply, wrote, isJudgedDone } = exchange;
    if (wrote || !reply) return false;
    return reply.includes('✅') || isJudgedDone || (due.includes(exchange) && !asks(exchange) && !exchange.hasRemark);
  });
}

/** The last exchange of each message that had to write and did not. A case that wrote nothing at all ends in one. */
function unmetWrites(each: Case, exchanges: Exchange[]): Exchange[] {
  const marked = messagesOf(each).flatMap(({ writes }, index) =>
    writes ? [exchanges.filter(({ message }) => message === index)] : [],
  );
  const groups = marked.length === 0 && expectsWrites(each) ? [exchanges] : marked;
  return groups.flatMap((group) => (group.some(({ wrote }) => wrote) ? [] : group.slice(-1)));
}
