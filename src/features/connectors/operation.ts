// What the gateway and the kinds of connector know of each other. A kind speaks one protocol; the gateway guards them all.

export type KindName = 'openapi' | 'graphql' | 'mcp' | 'a2a' | 'custom';

export type Arguments = Record<string, unknown>;

/** The part of JSON Schema that a model's strict mode takes. It holds no `$ref`. */
export interface StrictSchema {
  type?: string | string[];
  description?: string;
  enum?: unknown[];
  format?: string;
  minimum?: number;
  maximum?: number;
  properties?: Record<string, StrictSchema>;
  required?: string[];
  additionalProperties?: false;
  items?: StrictSchema;
  anyOf?: StrictSchema[];
}

/** One thing that an outside system can do. Plain JSON, because it is stored when the connector is added. */
export interface Operation<Binding = unknown> {
  /** Unique in its connector: at most 40 letters, digits and underscores, which leaves room for the connector's name. */
  name: string;
  /** What the system's own documents call it, such as `getInvoices`. */
  original?: string;
  /** Written by the outside system, then cleaned and clipped. */
  description: string;
  /** More words to find it by, which no model is shown. */
  keywords?: string;
  /** An object. Null stands for "left out". */
  input: StrictSchema;
  risk: 'read' | 'write';
  paging?: Paging;
  /** How its kind turns arguments into a request. Nobody else reads it. */
  binding: Binding;
}

/**
 * How a read continues. `argument` names a property of the input. `items`, `next` and `more` are paths into the data:
 * to the list (empty when the data is the list), to the next cursor, and to a flag that is false on the last page.
 * Where `next` is absent, the cursor is the `id` of the last item. A Link header needs no hint.
 */
export type Paging = { argument: string; items: string[] } & (
  | { style: 'cursor'; next?: string[]; more?: string[] }
  | { style: 'page'; first: number }
  | { style: 'offset' }
);

/** An operation that cannot be offered. */
export interface Skipped {
  name: string;
  reason: string;
}

/** Every request of every kind goes through it. It adds credentials, and refuses any origin but the connector's. */
export type Send = (url: string | URL, init?: RequestInit) => Promise<Response>;

/** What the admin configured. Plain JSON. */
export interface Source {
  /** An OpenAPI file or URL, a GraphQL or MCP endpoint, an A2A agent's URL or card, or a folder of custom tools. */
  location?: string;
  /** Where an OpenAPI connector's calls go, in place of the server that the spec names. */
  baseUrl?: string;
  /** OpenAPI parameters that are the same on every call, such as a tenant's id, and that no model is asked for. */
  fixed?: Record<string, string>;
  /** A GraphQL schema to read in place of introspection. */
  schemaFile?: string;
  /** An MCP server to start in place of `location`: the program, then its arguments. */
  command?: string[];
  /** Believe an MCP server that calls a tool read-only. Otherwise each of its tools is a write. */
  trustReadOnly?: boolean;
}

/** What the gateway provides to a kind of connector. */
export interface Line {
  send: Send;
  /** Ends the work, also where no request carries it: a child process or a custom tool. */
  signal: AbortSignal;
  /** The variables that the admin gave for an MCP server's process. */
  env?: Record<string, string>;
}

export interface Loaded<Binding = unknown> {
  operations: Operation<Binding>[];
  skipped: Skipped[];
  /** Where calls go. Absent when they use no HTTP. */
  baseUrl?: string;
  /** The names in the source's `fixed` that no operation has. */
  unused?: string[];
}

export interface Target extends Line {
  source: Source;
  baseUrl?: string;
}

export interface Call<Binding = unknown> {
  operation: Operation<Binding>;
  input: Arguments;
  /** For a write: the same on every attempt. The gateway sends the header; this is for protocols with a place of their own. */
  idempotencyKey?: string;
  /** The `next` of an earlier answer, to fetch in place of the first page. */
  link?: string;
}

/** Plain JSON. */
export type Answer = Answered | Pending | Failed;

export interface Answered {
  status: 'answered';
  data: unknown;
  /** Present when the data is partial: what went wrong with the rest. */
  errors?: string[];
  /** The next page, from a Link header. */
  next?: string;
  /** What came back that is not text, for the person. The data names each, without its bytes. */
  files?: AnsweredFile[];
  /** Present when the data is a question: the arguments that make the next call its answer. */
  resume?: Arguments;
}

export interface AnsweredFile {
  name: string;
  mimeType: string;
  base64: string;
}

/** The system took the job and is not done. */
export interface Pending {
  status: 'pending';
  /** For `poll`. Absent when the system gave no way to ask again. */
  handle?: string;
  retryAfterMs?: number;
  /** What it has said so far. */
  data?: unknown;
}

/** The system said no. `detail` is its own words: a parsed body, problem+json included, or text. */
export interface Failed {
  status: 'failed';
  /** 500 also stands for a fault in a protocol without statuses. From 500 up, a write may still have happened. */
  httpStatus?: number;
  /** The work began and ended in an error, so a part of it may stand. */
  hasRun?: boolean;
  detail: unknown;
}

/**
 * A kind throws a `Refusal` for a source or an input that it cannot use, and then has sent no call.
 * What `send` throws passes through. After any other throw, the outcome of a write is unknown.
 */
export interface Kind<Binding = unknown> {
  load(source: Source, line: Line): Promise<Loaded<Binding>>;
  call(target: Target, call: Call<Binding>): Promise<Answer>;
  /** Polls a pending job. It is a read, whatever started the job. */
  poll?(target: Target, handle: string): Promise<Answer>;
}
