// What a reader of files and contact cards is given, and what it hands back.
import type { ActionCall, AppContext, AsyncServices } from '../actions/action.js';
import type { Actor } from '../auth/actor.js';
import type { Contact } from '../messaging/types.js';
import type { Tool } from '../model/types.js';

/** Turns files and contact cards into action calls. It changes no record itself: the action runner does. */
export interface Reader {
  /** Runs outside any transaction, beside the other files of an album, and again from its start after a crash. */
  file(ctx: ReaderContext, file: SentFile): Promise<Reading>;
  contact(contact: Contact): ActionCall;
  /** Each set of tools that it shows a model, for `kontor doctor` to try. */
  toolSets?: Tool[][];
}

export interface ReaderContext extends AsyncServices {
  /** @deprecated The first release's name for `app`. */
  office: AppContext;
  actor: Actor;
  facts: string[];
}

export interface SentFile {
  name?: string;
  bytes: Buffer;
  caption?: string;
  /** Its caption is a command that takes it, so it is stored and not read. */
  isKeptOnly?: boolean;
  /** Unix time in milliseconds. */
  at: number;
}

export interface Reading {
  /** Present once the file is stored. */
  fileId?: number;
  /** The action calls to run. The field keeps the name that the first release gave it. */
  wishes: ActionCall[];
  /** Opens the reply. */
  remark?: string;
  /** Present when the caption, if there is one, is for the agents too. `shared` is what they get to see of the file. */
  task?: { shared?: string };
}
