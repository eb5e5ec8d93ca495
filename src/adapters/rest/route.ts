// What a route is made of. The router and /openapi.json are both generated from these, so they cannot differ.
import { type ZodObject, type ZodType, z } from 'zod';
import type { Action, Done, Request } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import type { Attachment } from '../../core/messaging/types.js';
import type { Table } from '../../core/tables/table.js';
import type { Caller } from '../api/auth.js';

export interface Route<Path = unknown, Query = unknown, Body = unknown> {
  /** The operationId. */
  id: string;
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** With `{name}` for each parameter. */
  path: string;
  tag: string;
  /** Both are written for an agent that has to choose among operations. */
  summary: string;
  description?: string;
  params?: ZodType<Path> & ZodObject;
  query?: ZodType<Query> & ZodObject;
  /** Checked here, so that a misspelt property is refused and not ignored. The action runner checks it again. */
  body?: ZodType<Body>;
  example?: unknown;
  /** The body is a file's bytes. */
  takesFile?: boolean;
  takesIfMatch?: boolean;
  /** For a spreadsheet, which can send no header. */
  takesKeyInUrl?: boolean;
  /** Who may call it, and whether it writes. */
  action?: Pick<Action, 'name' | 'roles' | 'risk' | 'keyNeeds'>;
  /** The table without which it is of no use to a key, or `*` for any. */
  needs?: string;
  /** In place of an action, for what is about the API itself and not about the books. */
  answer?(call: NoInfer<Call<Path, Query, Body>>): Answer | Promise<Answer>;
  /** What the action runner is given. By default the action, with the path, query and body as one object. */
  request?(call: NoInfer<Call<Path, Query, Body>>): Partial<Request>;
  /** What the route calls the action's fields, where a refusal would otherwise blame one that it does not have. */
  fieldNames?: Record<string, string>;
  /** A read that gives a dry run's result, where the write does its work only in its `complete` step. */
  preview?: Action;
  /** Its `complete` step runs as a job. Otherwise the caller waits for it. */
  isLong?: boolean;
  /** 200, unless given. */
  status?: 201;
  /** Absent when the answer is a file, or always a job. */
  output?: ZodType;
  givesCsv?: boolean;
  givesETag?: boolean;
  /** By default the result's data. */
  present?(done: Done, call: NoInfer<Call<Path, Query, Body>>): Answer | Promise<Answer>;
  /** The same route, described for one table. */
  forTable?(table: Table, caller: Caller): Partial<Route> | undefined;
}

export interface Call<Path = unknown, Query = unknown, Body = unknown> extends Caller {
  params: Path;
  query: Query;
  body: Body;
  url: string;
  header(name: string): string | undefined;
  db: Tx;
  /** Runs another reading action. A refusal is thrown. */
  read(request: Pick<Request, 'action' | 'input'>): Promise<Done>;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  file?: Attachment;
  /** CSV in UTF-8, unless `headers` give another type. */
  stream?: AsyncIterable<string | Uint8Array>;
  page?: { type: string; text: string };
}

export function defineRoute<Path, Query, Body>(route: Route<Path, Query, Body>): Route {
  return route as Route;
}

/** An action's input as a body, without what the path gives. */
export function bodyOf(action: Pick<Action, 'input'>, ...inPath: string[]): ZodObject {
  const fields = Object.entries((action.input as ZodObject).shape).filter(([key]) => !inPath.includes(key));
  return z.strictObject(Object.fromEntries(fields));
}

/** A number in a path or a query string. */
export function wholeNumber(least: number, most = 2 ** 31 - 1): ZodType<number> {
  const toNumber = (text: unknown): unknown => (/^\d+$/.test(String(text)) ? Number(text) : text);
  return z.preprocess(toNumber, z.int().min(least).max(most));
}

export const idInPath = z.object({ id: wholeNumber(1) });
export const uuidInPath = z.object({ id: z.guid() });

export function listOutput(item: ZodType): ZodObject {
  return z.object({ data: z.array(item) });
}

export function asList({ data }: Done): Answer {
  return { json: { data } };
}
