// What servers other than OpenAI's refuse, as their source and their users' reports have it.
import { type JsonSchema, Refused, refuse } from './model-rules.js';
import type { SeenRequest, UserMessage } from './model-wire.js';

/** `gateway` passes requests on to Claude. */
export type Imitated = 'groq' | 'gateway' | 'ollama';

const MAX_UNIONS = 16;
const GROQ_TOKENS_PER_MINUTE = 8000;

/** No server needs what these refuse, so every request is held to them. */
export function checkForAll(request: SeenRequest): void {
  for (const { name, parameters } of functionsOf(request)) {
    const pattern = schemasIn(parameters).find((each) => each.pattern && !isGrammar(each.pattern))?.pattern;
    if (pattern) refuse('tools', `Failed to initialize samplers: failed to parse grammar (${name}: ${pattern})`);
  }
  if (request.body.messages?.some(({ content, tool_calls }) => tool_calls && content === ''))
    refuse('messages', 'text content blocks must be non-empty');
}

export function checkAs(server: Imitated | undefined, request: SeenRequest): void {
  const strict = functionsOf(request).flatMap((tool) => (tool.strict ? schemasIn(tool.parameters) : []));
  const unions = strict.filter(({ type, anyOf }) => anyOf || Array.isArray(type)).length;
  if (server === 'gateway' && unions > MAX_UNIONS)
    throw new Refused(400, {
      code: null,
      message: `Schemas contains too many parameters with union types (${unions}).`,
    });

  const { max_tokens, max_completion_tokens, max_output_tokens } = request.body;
  const cap = Number(max_tokens ?? max_completion_tokens ?? max_output_tokens ?? 0);
  const requested = Math.ceil(JSON.stringify(request.messages).length / 4) + cap;
  if (server === 'groq' && requested > GROQ_TOKENS_PER_MINUTE) {
    const message = `Request too large for model on tokens per minute (TPM): Limit ${GROQ_TOKENS_PER_MINUTE}, Requested ${requested}, please reduce your message size and try again.`;
    throw new Refused(413, { code: 'rate_limit_exceeded', type: 'tokens', message });
  }
}

/** What the server makes of its model's answer. */
export function answerAs(server: Imitated | undefined, request: SeenRequest, said: UserMessage): UserMessage {
  const cap = Number(request.body.max_tokens) * 4;
  if (server === 'ollama' && said.text && said.text.length > cap) return { text: said.text.slice(0, cap), cut: true };
  for (const call of server === 'groq' ? (said.calls ?? []) : []) {
    const { required = [] } = functionsOf(request).find(({ name }) => name === call.name)?.parameters ?? {};
    const missing = required.filter((key) => !Object.hasOwn(Object(call.arguments), key));
    if (missing.length === 0) continue;
    const message = `Tool call validation failed: missing properties: ${missing.join(', ')}`;
    throw new Refused(400, { code: 'tool_use_failed', message, failed_generation: JSON.stringify(call) });
  }
  return said;
}

/** llama.cpp turns a pattern into a grammar, which has no shorthands, few escapes and no lookarounds. */
function isGrammar(pattern: string): boolean {
  return /^\^.*\$$/.test(pattern) && !/\\[^.^$()|{}*+?[\]]|\(\?|(?<!\\)\[[^\]]*\\/.test(pattern);
}

function functionsOf({ body }: SeenRequest) {
  return (body.tools ?? []).map((tool) => tool.function ?? tool);
}

function schemasIn(schema: JsonSchema = {}): JsonSchema[] {
  const inner = [Object.values(schema.properties ?? {}), schema.anyOf ?? [], schema.items ?? []].flat();
  return [schema, ...inner.flatMap(schemasIn)];
}
