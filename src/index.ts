// What the file of another assistant may import from 'kontor'. docs/assistants.md shows one.
export { z } from 'zod';
export { type Action, defineAction } from './actions/action.js';
export type { Assistant, Command, TaskAgent } from './agent/assistant.js';
export { analyst, bookkeeper, builder, clerk } from './assistant/agents.js';
export { defineTable, PERSONAL, SHARED } from './books/define.js';
export { recordNamed } from './books/named.js';
export { Refusal } from './books/refusal.js';
export { addRecord, changeRecord } from './checked-records.js';
