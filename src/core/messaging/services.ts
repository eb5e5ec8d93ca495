import type { Logger } from 'pino';
import type { AppContext } from '../actions/action.js';
import type { Assistant } from '../agent/assistant.js';
import type { Business } from '../business.js';
import type { PrismaClient } from '../db/generated/client.js';
import type { Model, Speaker, Transcriber } from '../model/types.js';
import type { Graph } from './graph.js';
import type { GuestHost } from './guests/host.js';
import type { Throttle } from './outbox/throttle.js';
import type { OutgoingMessage } from './types.js';

/** The dependencies of a worker. */
export interface WorkerServices {
  db: PrismaClient;
  log: Logger;
  graph: Graph;
  throttle: Throttle;
  /** Without a model there are only commands and buttons. */
  model?: Model;
  transcriber?: Transcriber;
  speaker?: Speaker;
  assistant: Assistant;
  guestHost?: GuestHost;
  appContextOf(business: Business): Promise<AppContext>;
  limits: Limits;
  /** Asks a user to write, so that messages held outside the 24-hour window can follow. */
  nudge?: OutgoingMessage;
}

export interface Limits {
  concurrency: number;
  leaseMs: number;
  sweepMs: number;
  /** The first pause before something is tried again. Later ones grow from it. */
  retryMs: number;
  /** How long a send with an unknown outcome waits for its status. */
  statusWaitMs: number;
  modelTimeoutMs: number;
  turnMs: number;
  messagesPerMinute: number;
  guestMessagesPerMinute: number;
  repliesPerMinute: number;
  /** In US dollars a day. */
  businessBudget: number;
  userBudget: number;
  /** For all guests together, and apart from the business's. */
  guestBudget: number;
  retentionDays: number;
}
