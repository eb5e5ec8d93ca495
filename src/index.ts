// What the file of another assistant may import from 'kontor'. docs/assistants.md shows one.
export { z } from 'zod';
export { addRecord, changeRecord } from './app/checked-records.js';
export { analyst, bookkeeper, builder, clerk } from './app/kontor.js';
export { type Action, defineAction } from './core/actions/action.js';
export type { Assistant, Command, TaskAgent } from './core/agent/assistant.js';
export { Refusal } from './core/refusal.js';
export { defineTable, PERSONAL, SHARED } from './core/tables/define.js';
export { recordNamed } from './core/tables/named.js';
