// What an assistant is made of, and what it is handed for one turn. It knows nothing of WhatsApp or of queues.
import type { Action, ActionCall, AppContext, Reply, Result } from '../actions/action.js';
import type { Actor, Role } from '../auth/actor.js';
import type { Tx } from '../db/database.js';
import type { Label } from '../i18n/translate.js';
import type { SystemMessage } from '../messaging/system-message.js';
import type { ModelReply, ModelRequest } from '../model/types.js';
import type { BooksContext, RecordRef } from '../tables/context.js';
import type { Table } from '../tables/table.js';
import type { Reader } from './reader.js';

export interface Assistant {
  name: string;
  /** Completes "You are NAME, …". The router declines whatever lies outside it. */
  scope: string;
  /** Opens the help text. */
  greeting: Label;
  agents: TaskAgent[];
  /** Created at start. */
  tables: Table[];
  commands: Command[];
  /** Actions that no agent has, for commands, the CLI, the console and the API. */
  actions: Action[];
  /** Run by every worker every few seconds, each time in a transaction. An empty list also turns reminders off. */
  chores?: ((tx: Tx, start: (userId: number, key: string, message: SystemMessage) => Promise<void>) => Promise<void>)[];
  /** Without one, files and contact cards are declined. */
  reader?: Reader;
  plainEntries?: PlainEntries;
  reports?: QuickReport[];
  /** Tried in order, before the model. */
  recognisers?: Recogniser[];
}

/** Records that the router adds itself, which saves the hand-off's model call. Every message pays for their columns. */
export interface PlainEntries {
  tables: string[];
  /** Inputs that no plain entry has, which the router is not shown. */
  without: string[];
  /** Tells the router which entries are plain, and which are not. */
  instructions: string;
  /** The agent that adds them when a message also needs a hand-off. */
  agent: string;
}

/** A report that the router shows itself. Its action takes an optional `period`, and its answer is final. */
export interface QuickReport {
  name: string;
  /** A few words, where the name does not tell which questions it answers. */
  about?: string;
  action: Action;
}

export interface TaskAgent {
  name: string;
  /** The router's one line about it. */
  purpose: string;
  instructions: string;
  roles: readonly Role[];
  /** It sends messages later, which only a chat can receive. It is not advertised to other agents. */
  needsChat?: boolean;
  /** Replaces the configured models. */
  models?: string[];
  actions: Action[];
  /** Present when the router names the tables that the agent works on. */
  forTables?(app: AppContext, actor: Actor, tables: Table[]): { actions?: Action[]; briefing?: string };
  /** Present when its actions may be too many to show. The router sees the agent only when there is one. */
  toolbox?(app: AppContext, actor: Actor): Toolbox | undefined;
}

/** Actions that someone else has described, so what a model writes after seeing them is not remembered. */
export interface Toolbox {
  /** Follows the agent's purpose, for the router. */
  about: string;
  actions: Action[];
  /** The best fit first. */
  search(request: string, limit: number): Action[];
}

/** The parts of /help, in order. Only admins are shown the last. */
export const HELP_SECTIONS = ['entries', 'reports', 'more', 'admin'] as const;

/** A message that starts with a slash, and needs no model. */
export interface Command {
  /** Without the slash, in lower case with no accents, in every language. */
  names: string[];
  help: Label;
  /** Where /help lists it. The default is `more`. */
  section?: (typeof HELP_SECTIONS)[number];
  /** As a file's caption, it keeps the file with what it saves. */
  takesFile?: boolean;
  /** `text` is what follows the name. Undefined shows how the command is written. */
  read(text: string, actor: Actor, app: AppContext, message?: CommandMessage): Intent | Intent[] | undefined;
}

export type CommandMessage = Pick<UserMessage, 'at' | 'file'>;

/** What typed words ask for: an action, a pick among several, or only a reply. */
export type Intent = ActionCall | Offer | { reply: Reply };

export interface Offer {
  question: string;
  options: (ActionCall & { title: string })[];
}

/** Reads a message such as "taxi 18.40" from what the books know. An offer is made only when there is no model. */
export type Recogniser = (ctx: BooksContext, text: string) => Promise<ActionCall | Offer | undefined>;

/** Each step has a key. One that has finished before gives its first result, and is not paid for again. */
export interface Turn {
  app: AppContext;
  actor: Actor;
  /** Undefined once the turn's time is used up. */
  ask(key: string, request: ModelRequest): Promise<ModelReply | undefined>;
  /** The work and its entry in the step log commit together. */
  act(key: string, work: (tx: Tx) => Promise<Result>): Promise<Result>;
}

/** One message, in words. */
export interface UserMessage {
  id: string;
  /** Unix time in milliseconds. */
  at: number;
  text: string;
  /** The words are someone else's. */
  forwarded?: boolean;
  /** Data that came with it from outside, and so someone else's words. */
  shared?: string;
  /** When this message overtook parked ones: the time that the latest of them came. */
  passed?: Date;
  /** The file that it is the caption of. `shared` is text from that file, and so someone else's words. */
  file?: { id: number; shared?: string };
  /** The earlier message that this one quotes or edits. */
  pointer?: { kind: 'quote' | 'edit'; id: string; records: RecordRef[]; memory?: Memory };
}

/** What later turns know of this turn. It holds no words of anyone but the user and the model. */
export interface Memory {
  said: string[];
  /** A line for each action. */
  did: string[];
  answered: string;
  /** Those that its cards showed. */
  records?: RecordRef[];
}

export interface Background {
  /** Oldest first. */
  memories: Memory[];
  facts: string[];
  /** Writes that may already cover these messages, though they were made for others. */
  inDoubt?: Result[];
  /** What came of this turn's files and contacts. It is shown in the same reply. */
  settled?: Result[];
}

export function actionsOf({ agents, actions }: Assistant): Action[] {
  return [...new Set([...agents.flatMap((agent) => agent.actions), ...actions])];
}
