// What OpenAI refuses. Written from its documentation, apart from src/adapters/openai, so that each checks the other.

export interface ApiError {
  code: string | null;
  type?: string;
  message?: string;
  param?: string;
  /** Groq's: what the model wrote. */
  failed_generation?: string;
}

export class Refused extends Error {
  constructor(
    readonly status: number,
    readonly error: ApiError,
  ) {
    super(error.message);
  }
}

export function refuse(param: string, message: string, code: string | null = null): never {
  throw new Refused(400, { code, param, message });
}

export interface JsonSchema {
  type?: string | string[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: unknown;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  $defs?: Record<string, JsonSchema>;
  $ref?: string;
  format?: string;
  pattern?: string;
  enum?: unknown[];
}

export interface WireFunction {
  name: string;
  strict?: boolean;
  parameters?: JsonSchema;
}

export interface SeenMessage {
  role: 'user' | 'context' | 'assistant' | 'tool';
  text: string;
  calls?: { id: string; name: string; arguments: string }[];
  /** On a tool's result. */
  callId?: string;
}

const NAME = /^[a-zA-Z0-9_-]{1,64}$/;
const FORMATS = ['date-time', 'time', 'date', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uuid'];
const FORBIDDEN = ['allOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependentRequired', 'dependentSchemas'];

export function checkTools(tools: WireFunction[]): void {
  if (tools.length > 128) refuse('tools', 'At most 128 tools.', 'array_above_max_length');
  for (const { name, strict, parameters = {} } of tools) {
    if (!NAME.test(name)) refuse('tools', `The tool name '${name}' does not match ${NAME}.`, 'invalid_value');
    const fault = strict && strictFault(parameters);
    if (fault) refuse('tools', `Invalid schema for function '${name}': ${fault}.`, 'invalid_function_parameters');
  }
}

const HOSTED_TOOLS: Record<string, string[]> = {
  web_search: [],
  code_interpreter: ['container'],
  file_search: ['vector_store_ids'],
  image_generation: [],
};

/** Returns the tool's type. */
export function checkHostedTool(tool: { type?: string }): string {
  const { type = '' } = tool;
  const needed = HOSTED_TOOLS[type] ?? refuse('tools', `Unknown tool type '${type}'.`, 'invalid_value');
  const missing = needed.find((field) => !(field in tool));
  return missing ? refuse('tools', `'${type}' lacks '${missing}'.`, 'missing_required_parameter') : type;
}

/** The first breach of the rules of strict mode, if any. */
export function strictFault(root: JsonSchema): string | undefined {
  let enumValues = 0;
  const faultIn = (schema: JsonSchema, depth: number): string | undefined => {
    const types = [schema.type].flat();
    const forbidden = FORBIDDEN.find((keyword) => keyword in schema);
    enumValues += schema.enum?.length ?? 0;
    if (forbidden) return `'${forbidden}' is not permitted`;
    if (!schema.type && !schema.anyOf && !schema.$ref) return 'a schema must have a type';
    if (schema.format && !FORMATS.includes(schema.format)) return `'${schema.format}' is not a valid format`;
    if (types.includes('array') && !schema.items) return 'an array must have items';
    if (enumValues > 1000) return 'more than 1000 enum values';
    if (types.includes('object')) {
      if (depth > 10) return 'more than 10 levels';
      if (schema.additionalProperties !== false) return "'additionalProperties' must be false";
      const optional = Object.keys(schema.properties ?? {}).find((key) => !schema.required?.includes(key));
      if (optional) return `'required' lacks '${optional}'`;
    }
    const inner = [
      Object.values({ ...schema.properties, ...schema.$defs }),
      schema.anyOf ?? [],
      schema.items ?? [],
    ].flat();
    return inner.map((child) => faultIn(child, depth + Number(types.includes('object')))).find(Boolean);
  };
  return root.type === 'object' ? faultIn(root, 1) : 'the root must be an object';
}

/** Every call has exactly one result. On Chat nothing may come between them. */
export function checkHistory(api: 'responses' | 'chat', messages: SeenMessage[]): void {
  const param = api === 'chat' ? 'messages' : 'input';
  const waiting = new Set<string | undefined>();
  const checkNoneWaits = (): void => {
    if (waiting.size > 0) refuse(param, `No tool output found for function call ${[...waiting][0]}.`);
  };
  for (const { role, calls = [], callId } of messages) {
    if (role === 'tool' && !waiting.delete(callId)) refuse(param, `No tool call found for output ${callId}.`);
    if (role !== 'tool' && api === 'chat') checkNoneWaits();
    for (const { id, name } of calls) {
      if (!NAME.test(name)) refuse(param, `The called name '${name}' does not match ${NAME}.`, 'invalid_value');
      if (waiting.has(id)) refuse(param, `Duplicate call id ${id}.`);
      waiting.add(id);
    }
  }
  checkNoneWaits();
}

export function checkAudio(fileName: string, bytes: number): void {
  if (bytes > 25 * 2 ** 20) throw new Refused(413, { code: null, message: 'Maximum content size limit exceeded.' });
  if (!/\.(flac|mp3|mp4|mpeg|mpga|m4a|ogg|wav|webm)$/.test(fileName) || bytes === 0) {
    refuse('file', 'Unsupported file format.', 'unsupported_value');
  }
}

/** The bytes of an image that is given inline. */
export function checkImage(url: unknown): Buffer {
  const data = typeof url === 'string' && /^data:image\/(?:jpeg|png|webp|gif);base64,/.exec(url);
  const bytes = data ? Buffer.from(url.slice(data[0].length), 'base64') : Buffer.alloc(0);
  if (/^(\xff\xd8\xff|\x89PNG|GIF8|RIFF.{4}WEBP)/s.test(bytes.toString('latin1', 0, 12))) return bytes;
  return refuse('input', 'You uploaded an unsupported image.', 'invalid_image_format');
}

export function checkEmbeddingInput(texts: string[]): void {
  if (texts.length === 0 || texts.length > 2048) refuse('input', 'From 1 to 2048 inputs.', 'invalid_value');
  if (texts.some((text) => !text || text.length > 8192 * 4)) refuse('input', 'An input is empty or too long.');
}
