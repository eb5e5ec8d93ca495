// The services that a running Kontor gives to its adapters and periodic jobs.

import type { Logger } from 'pino';
import type { Assistant } from '../core/agent/assistant.js';
import type { Graph } from '../core/messaging/graph.js';
import type { Wakeups } from '../core/messaging/queue.js';
import type { Books } from './books.js';
import type { Feature } from './feature.js';
import type { Settings } from './settings.js';

export interface AppServices {
  settings: Settings;
  assistant: Assistant;
  features: readonly Feature[];
  books: Books;
  graph: Graph;
  wakeups: Wakeups;
  log: Logger;
}
