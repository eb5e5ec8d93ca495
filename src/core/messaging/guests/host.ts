// What a feature provides in order to talk with guests. It gets no `Actor`, so the action runner and the agents are closed to it.
import type { AppContext, Reply } from '../../actions/action.js';
import type { Business } from '../../business.js';
import type { Tx } from '../../db/database.js';
import type { Catalog } from '../../tables/table.js';
import type { WorkerServices } from '../services.js';
import type { IncomingMessage, OutgoingMessage } from '../types.js';
import type { Guest } from './guest.js';

export interface GuestHost {
  /** Whether a number that is no user's gets a chat. Every stranger's message asks this, so it must be quick. */
  knows(books: { tx: Tx; business: Business; catalog: Catalog }, phone: string): Promise<boolean>;
  /** Ends in `finish` or `ignore`. After an error or a crash it is called again. */
  answer(turn: GuestTurn): Promise<void>;
  /** Has the last word before each try at sending: the message as it is to go now, or nothing to cancel it. */
  beforeSend(tx: Tx, app: AppContext, leaving: Leaving): Promise<OutgoingMessage | undefined>;
}

export interface GuestTurn {
  services: Pick<WorkerServices, 'db' | 'log' | 'graph' | 'model' | 'transcriber' | 'limits'>;
  app: AppContext;
  guest: Guest;
  message: IncomingMessage;
  /** How far the guest is ahead of the message rate. */
  aheadMs: number;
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
