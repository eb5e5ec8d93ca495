// What the file of another assistant may import from 'kontor'. docs/assistants.md shows one.
import * as kontor from './app/kontor.js';

export { z } from 'zod';
export { addRecord, changeRecord, defineTable } from './app/public-tables.js';
export { type Action, defineAction } from './core/actions/action.js';
export type { Assistant, Command, TaskAgent } from './core/agent/assistant.js';
export { PlainRefusal as Refusal } from './core/refusal.js';
export { PERSONAL, SHARED } from './core/tables/define.js';
export { recordNamed } from './core/tables/named.js';

// Re-exported, these would bring the types of all of Kontor's wiring into the package's declarations.
export const { analyst, bookkeeper, builder, clerk } = kontor;
