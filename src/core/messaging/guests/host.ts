// What a feature provides in order to talk with guests. It gets no `Actor`, so the action runner and the agents are closed to it.
import type { ActionCall, AppContext, Reply } from '../../actions/action.js';
import type { Business } from '../../business.js';
import type { Tx } from '../../db/database.js';
import type { Usage } from '../../model/types.js';
import type { Catalog } from '../../tables/table.js';
import type { WorkerServices } from '../services.js';
import type { Attachment, IncomingMessage, OutgoingMessage } from '../types.js';
import type { Guest } from './guest.js';

export interface GuestHost {
  /** Whether a number that is no user's gets a chat. Every stranger's message asks this, so it must be quick. */
  knows(books: { tx: Tx; business: Business; catalog: Catalog }, phone: string): Promise<boolean>;
  /** Ends in `finish` or `ignore`. After an error or a crash it is called again. */
  answer(turn: GuestTurn): Promise<void>;
  /** Has the last word before each try at sending: the message as it is to go now, or nothing to cancel it. */
  beforeSend(tx: Tx, app: AppContext, leaving: Leaving): Promise<OutgoingMessage | undefined>;
  /** The action to run when a user replies to a guest's words, or taps the button beside them. No model sees either. */
  relay(guestId: number, answer: StaffAnswer | 'done'): ActionCall;
}

/** It has neither text nor file if the user sent something else, such as a location. */
export interface StaffAnswer {
  text?: string;
  /** The text is a transcript, and so may be wrong. */
  isHeard?: boolean;
  file?: Attachment;
}

export interface GuestTurn {
  services: Pick<WorkerServices, 'db' | 'log' | 'graph' | 'model' | 'transcriber' | 'limits'>;
  app: AppContext;
  guest: Guest;
  message: IncomingMessage;
  /** Present when the guest is over their message rate. `first` opens such a run of messages. */
  overRate?: 'first' | 'again';
  /** A call that costs money, made once for each key. Undefined when the guest's budget is used up. */
  payFor<T extends { usage: Usage }>(key: string, work: () => Promise<T>): Promise<T | undefined>;
  /** Aborts once the lease is lost. */
  signal: AbortSignal;
  /** Does the writes, queues the replies and marks the message as done, in one transaction under the lease. */
  finish(work: (tx: Tx) => Promise<GuestAnswer>): Promise<void>;
  /** Treats the message as a stranger's: silence, and its words are erased. */
  ignore(): Promise<void>;
}

export interface GuestAnswer {
  locale: string;
  replies: Pick<Reply, 'text' | 'choices' | 'files'>[];
}

export interface Leaving {
  outboxId: number;
  guest: Guest;
  message: OutgoingMessage;
  /** While it is closed only a template goes. Any other message is held until the guest writes. */
  isWindowOpen: boolean;
  /** An earlier try has no known outcome, so the guest may have the message already. */
  mayHaveGone: boolean;
}
