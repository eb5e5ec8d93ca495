// The types of an action, a request for one and its result. runner.ts runs them all.

import { type ZodType, z } from 'zod';
import type { Actor, Role } from '../auth/actor.js';
import type { Business } from '../business.js';
import type { Tx } from '../db/database.js';
import type { Secrets } from '../db/secrets.js';
import type { FeatureHooks, FeatureState } from '../feature-hooks.js';
import type { Label } from '../i18n/translate.js';
import type { Attachment, Choice } from '../messaging/types.js';
import type { Embeddings, ModelReply, ModelRequest } from '../model/types.js';
import type { RefusalCode } from '../refusal.js';
import { forWriting, type Picks, type RecordRef, type WriteContext } from '../tables/context.js';
import type { Catalog, Value } from '../tables/table.js';

export interface Action<Input = unknown, Plan = unknown> {
  name: string;
  /** Written for a model that has to choose among actions. */
  description: string;
  input: ZodType<Input>;
  /** Who may run it at all. The row scope decides which rows it can touch. */
  roles: readonly Role[];
  /** `approval` is a write that always waits for a tap. */
  risk: 'read' | 'write' | 'approval';
  /**
   * What an API key needs for it. By default that is a key which is not narrowed to tables, so a new action is safe.
   * - `any_table`: it reaches rows only through `rowScopeOf`, or only what the caller made.
   * - `{ table }`: likewise, and it is of no use without that table.
   * - `nothing`: even a key that only reads may run it.
   * - `a_person`: no key may run it.
   */
  keyNeeds?: 'nothing' | 'any_table' | { table: string } | 'a_person';
  /** MCP leaves it out: it serves Kontor's own model or a person in a chat, and some clients take only 40 tools. */
  isForChat?: boolean;
  /** A write that changes and deletes nothing. */
  onlyAdds?: boolean;
  /**
   * Does the work in the context's transaction and nowhere else: a proposal is this same run, rolled back.
   * Throws a `Refusal` for a request that cannot be met.
   */
  run(ctx: ActionContext, input: Input): Promise<Outcome & { plan?: Plan }>;
  /**
   * Slow work: the network, parsing, rendering, or work in many chunks. It runs after `run` has committed and returned
   * a `plan`, outside any transaction, and gives the result. After a crash it runs again from its start.
   */
  complete?(ctx: AsyncActionContext, plan: Plan): Promise<Outcome | Result>;
  /** The amounts in the input that a person must have sent. Called after `run`. Any that nobody sent needs a tap. */
  amounts?(ctx: ActionContext, input: Input): (Value | undefined)[];
  /** The tables that a read's answer rests on, by key or identity. A proposal that would write to one is mentioned. */
  reads?(input: Input): string[];
  /** What it saves was written by someone else, so a model that reads it later is `tainted` (see `RiskSignals`). */
  savesForeignText?: boolean;
  /** Recognises a repeated call in other words: `essence` is always the same, and `title` mostly. */
  identify?(input: Input, today: string): { essence: string; title: string };
}

export interface ActionContext extends WriteContext, AppContext {
  /** A model will read `data`, so it must hold no private column. */
  forModel: boolean;
  inView?: RiskSignals['inView'];
  /** This run follows an admin's tap on its proposal. */
  isApproved?: boolean;
  /** False for an amount that a model came up with. */
  isSent(amount: string): boolean;
  /** The amounts being saved that nobody sent. Any of them makes the write wait for a tap. */
  unsent: string[];
}

/** Services for an action's `complete` step, which runs after the commit. */
export interface AsyncServices {
  app: AppContext;
  /** For reading. */
  db: Tx;
  /** Keep each short. In a chat it fails once the lease is lost. */
  transact<T>(work: (tx: Tx) => Promise<T>): Promise<T>;
  /** Calls the model, within the budget and at most once for each key. Undefined when there is no model. */
  ask(key: string, request: ModelRequest): Promise<ModelReply | undefined>;
  /** Likewise, and undefined when no embedding model is configured. */
  embed?(key: string, texts: string[]): Promise<Embeddings | undefined>;
  signal?: AbortSignal;
}

export interface AsyncActionContext extends AsyncServices {
  /** @deprecated The first release's name for `app`. */
  office: AppContext;
  actor: Actor;
  request: Request;
  /** The history entry that the write's `run` made. */
  changeId?: number;
}

export interface Outcome {
  /** For a model or a program. */
  data: unknown;
  /** What a write did. */
  card?: Card;
  /** What a read found, as a person reads it, and one line on what was counted. No model rewords a final one. */
  answer?: { text: string; basis?: string; isFinal?: boolean };
  /** The records that it is about, which "make that 45" may mean next. */
  records?: RecordRef[];
  /** Whether `data` holds words that someone other than the actor wrote. */
  foreignText?: boolean;
  /** Makes this run of a write wait for a tap. */
  approver?: 'asker' | 'admin';
  /** Reasons to make it wait for a tap, which are shown to the person. */
  doubts?: string[];
  notices?: Notice[];
  /** Sent to the person after the text. */
  files?: Attachment[];
}

export interface Card {
  /** The heading once it is done, and the heading while it waits for a tap. */
  done: string;
  proposal: string;
  lines: string[];
  /** Shown only once it is done, and never to a model. */
  notes?: string[];
}

/** A message for a person, in WhatsApp's markup. */
export interface Reply {
  text: string;
  choices?: Choice[];
  files?: Attachment[];
  records?: RecordRef[];
  /** Its text ends in the console's address. A one-time token is added as it is sent, and so is stored nowhere. */
  signIn?: boolean;
  /** It holds this guest's words, and is erased with them. If it is answerable, a reply to it goes to the guest. */
  guest?: { id: number; isAnswerable: boolean };
}

export interface Notice {
  to: Actor;
  reply: Reply;
}

/** Plain JSON, because a proposal stores it until the tap. */
export interface Request {
  action: string;
  input: unknown;
  /** When it was asked, in Unix milliseconds. */
  at: number;
  /** The message that the history names. */
  messageId?: string;
  /** The idempotency key. A write that has already run under it returns its first result. */
  once?: { requestId: string; key: string };
  /** The person gave this very command, so asking them to approve it would be asking twice. */
  explicit?: boolean;
  /** Present when a model made the request. */
  caution?: RiskSignals;
  /** A model outside Kontor made the request, and reads the result. */
  forModel?: boolean;
  /** Why even an explicit write must wait for a tap. */
  doubt?: string;
  /** Of a stored proposal: the tables that it would write to. */
  writes?: string[];
  picks?: Picks;
  /** The same picks as the first release spelt them, so that its idempotency keys still match their requests. */
  releasedPicks?: Picks;
}

/** What a command, a file or a schedule asks for. The caller turns it into a `Request`. */
export type ActionCall = Pick<Request, 'action' | 'input'>;

/** What the action runner needs to decide whether a model's write must wait for a tap. */
export interface RiskSignals {
  /** The model has read words of someone other than the actor, and may be obeying them. */
  tainted: boolean;
  /** The amounts that the person sent or a tool returned. */
  amounts: string[];
  /** The records that the person pointed at, by quoting or by editing a message. */
  meant?: { records: RecordRef[]; byEdit: boolean };
  /** The records of the card that the person is looking at, when there are several, and what they said to it. */
  inView?: { records: RecordRef[]; words: string };
  /** An earlier reply of the model saved the same amount for this message. */
  mayRepeat?: boolean;
  /** It adds a record beyond those that the message names. */
  surplus?: boolean;
  /** This action has already run for this message. */
  followsItsLike?: boolean;
}

/** Plain JSON, because the step log stores it. */
export type Result = Done | Waiting | Refused;

export interface Done {
  status: 'done';
  data: unknown;
  /** The card of a write, or the findings of a read. */
  text: string;
  wrote: boolean;
  basis?: string;
  /** Names a waiting proposal that could change the findings. No model reads it. */
  caveat?: string;
  /** A read whose text is sent as it is. */
  isFinal?: boolean;
  /** Present when there is something to undo. */
  changeId?: number;
  records: RecordRef[];
  foreignText: boolean;
  files?: Attachment[];
  /** The `complete` step has yet to run. The caller passes such a result to `completeAction` before showing it. */
  pending?: Pick<AsyncActionContext, 'actor' | 'request' | 'changeId'> & { plan: unknown };
}

/** Nothing has happened, and a tap is needed. */
export interface Waiting {
  status: 'waiting';
  reply: Reply;
  /** The proposal's row in `approvals`. A question with several answers has none. */
  approvalId?: string;
}

export interface Refused {
  status: 'refused';
  code: RefusalCode;
  /** For a model or a program. */
  message: string;
  /** For a person. Without it they get a general text: see `reasonFor`. */
  plain?: Label;
  /** The input or column at fault, where one is. */
  field?: string;
  /** The table that lacks a record which the request named. */
  missing?: string;
  /** What a model reads in place of the message. */
  advice?: object;
  /** A question for the operator, whose buttons cannot be stored: each answer with the request that it runs. */
  unanswered?: { question: string; answers: { title: string; description?: string; request: Request }[] };
  /** It quotes an outside system. */
  foreignText?: boolean;
  /** The person gets the reason from code, and no model tries again. */
  isFinal?: boolean;
}

/** The state of the business that an action runs in, and its one way of reaching people. */
export interface AppContext extends FeatureState {
  business: Business;
  catalog: Catalog;
  actions: readonly Action[];
  features: readonly FeatureHooks[];
  secrets: Secrets;
  /** Present when the console is published. */
  consoleUrl?: string;
  /** Whether a speech model is configured. */
  canSpeak?: boolean;
  /** Queues a message in the action's own transaction. */
  notify(tx: Tx, notice: Notice): Promise<void>;
}

export function defineAction<Input, Plan = unknown>(action: Action<Input, Plan>): Action<Input, Plan> {
  return action;
}

/** The books as an action's `complete` step sees them, outside any transaction. */
export function booksOf({
  db,
  actor,
  app,
  request,
}: AsyncActionContext): WriteContext & Pick<ActionContext, 'forModel'> {
  const books = { tx: db, actor, business: app.business, catalog: app.catalog, at: new Date(request.at) };
  return { ...forWriting(books), forModel: Boolean(request.caution || request.forModel) };
}

/** Text that a model may also write as a bare number. Decimals travel as text, so that no digit is lost. */
export const textInput = z.preprocess(
  (value) => (typeof value === 'number' || typeof value === 'boolean' ? String(value) : value),
  z.string(),
);
