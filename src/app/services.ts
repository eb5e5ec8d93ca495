// What a running Kontor lends to its fronts and to the work that it does by the clock.
import type { Logger } from 'pino';
import type { Graph } from '../adapters/whatsapp/graph.js';
import type { Assistant } from '../core/agent/assistant.js';
import type { Wakeups } from '../core/messaging/queue.js';
import type { Books } from './books.js';
import type { Settings } from './settings.js';

export interface AppServices {
  settings: Settings;
  assistant: Assistant;
  books: Books;
  graph: Graph;
  wakeups: Wakeups;
  log: Logger;
}
