// MCP servers, over streamable HTTP and stdio: https://modelcontextprotocol.io/specification
// Each call has a session, or a process, of its own. So any worker can make it, and no user meets another's state.
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import type { RequestOptions } from '@modelcontextprotocol/sdk/shared/protocol.js';
import {
  type CallToolResult,
  CallToolResultSchema,
  type ContentBlock,
  ErrorCode,
  ListToolsResultSchema,
  McpError,
  type Tool,
} from '@modelcontextprotocol/sdk/types.js';
import { Refusal } from '../../../core/refusal.js';
import type { Answer, AnsweredFile, Kind, Line, Source } from '../operation.js';
import { type Candidate, collect, messageOf } from './collect.js';
import { answered, cannotLoad, Declined, fetchThrough, requireUrl, setAside } from './http.js';
import { jsonOrText } from './json.js';
import { decode, type Encoding } from './schema/encoding.js';
import { prune } from './schema/prune.js';
import { shapeReader } from './schema/shape.js';
import { clean } from './words.js';

interface ToolBinding {
  tool: string;
  encoding: Encoding;
}

const MOST_TOOL_PAGES = 50;
/** The gateway's signal ends a call, so the SDK's own one-minute timeout is switched off. */
const NEVER_MS = 2 ** 31 - 1;
const UNANSWERED: number[] = [ErrorCode.ConnectionClosed, ErrorCode.RequestTimeout];
const NOT_RUN: number[] = [ErrorCode.InvalidParams, ErrorCode.InvalidRequest, ErrorCode.MethodNotFound];

export const mcp: Kind<ToolBinding> = {
  async load(source, line) {
    try {
      return await inSession(source, line, async (client, options) => {
        const tools = await listTools(client, options);
        return {
          ...collect(tools.map((tool) => candidateOf(tool, source))),
          baseUrl: source.command ? undefined : source.location,
        };
      });
    } catch (error) {
      throw cannotLoad("the MCP server's tools", error);
    }
  },

  async call(target, { operation: { binding }, input }) {
    const params = { name: binding.tool, arguments: decode(input, binding.encoding) };
    try {
      return await inSession(target.source, target, async (client, options) =>
        answerOf(await client.request({ method: 'tools/call', params }, CallToolResultSchema, options)),
      );
    } catch (error) {
      if (error instanceof Declined) return error.failure;
      if (!(error instanceof McpError) || UNANSWERED.includes(error.code)) throw error;
      return { status: 'failed', detail: error.message, ...(!NOT_RUN.includes(error.code) && { httpStatus: 500 }) };
    }
  },
};

async function inSession<T>(
  source: Source,
  line: Line,
  work: (client: Client, options: RequestOptions) => Promise<T>,
): Promise<T> {
  // It declares no capabilities, so a server cannot ask for the model, the user or the file system.
  const client = new Client({ name: 'kontor', version: '1' });
  const transport = source.command ? childTransport(source.command, line) : httpTransport(source, line);
  const broken = new AbortController();
  const signal = AbortSignal.any([line.signal, broken.signal]);
  // The SDK only reports a stream that broke, and would wait on. A child's stray output is no reason to give up.
  if (!source.command) client.onerror = (error) => broken.abort(error);
  const options = { signal, timeout: NEVER_MS };
  try {
    await client.connect(transport, options).catch((error) => {
      if (!source.command) throw error;
      throw new Refusal('conflict', `The MCP server "${source.command[0]}" did not start: ${clean(messageOf(error))}`);
    });
    return await work(client, options);
  } catch (error) {
    throw signal.aborted && !(error instanceof Refusal) ? signal.reason : error;
  } finally {
    // A session that cannot be ended expires by itself, and the answer stands.
    if (transport instanceof StreamableHTTPClientTransport) await transport.terminateSession().catch(() => undefined);
    await client.close();
  }
}

/** Of Kontor's own environment the SDK passes on only HOME, PATH and the like. What a child prints may hold its secrets. */
function childTransport([command = '', ...args]: string[], { env }: Line): StdioClientTransport {
  return new StdioClientTransport({ command, args, env, stderr: 'ignore' });
}

function httpTransport({ location }: Source, { send, signal }: Line): StreamableHTTPClientTransport {
  const through = fetchThrough(send);
  return new StreamableHTTPClientTransport(new URL(requireUrl(location, 'An MCP server')), {
    async fetch(url, init = {}) {
      // The standing stream carries only what a server says unasked. A reply that is resumed names its last event.
      const isStanding = init.method === 'GET' && !new Headers(init.headers).has('last-event-id');
      if (isStanding) return new Response(null, { status: 405 });
      const sent = through(url, { ...init, signal: AbortSignal.any([signal, init.signal ?? signal]) });
      // The tool has been called by now, so it may have run even though this request is refused.
      return init.method === 'GET' ? sent.catch(() => Promise.reject(new Error('The reply broke off.'))) : sent;
    },
  });
}

async function listTools(client: Client, options: RequestOptions): Promise<Tool[]> {
  const tools: Tool[] = [];
  let cursor: string | undefined;
  for (let page = 0; page < MOST_TOOL_PAGES; page++) {
    const listed = await client.request({ method: 'tools/list', params: { cursor } }, ListToolsResultSchema, options);
    tools.push(...listed.tools);
    cursor = listed.nextCursor;
    if (!cursor) return tools;
  }
  throw new Refusal('limit', `The MCP server's list of tools does not end after ${MOST_TOOL_PAGES} pages.`);
}

function candidateOf(tool: Tool, { trustReadOnly }: Source): Candidate<ToolBinding> {
  return {
    name: tool.name,
    build() {
      if (tool.execution?.taskSupport === 'required') throw new Refusal('invalid', 'It runs only as an MCP task.');
      const { input, encoding } = prune(tool.inputSchema, shapeReader(tool.inputSchema));
      return {
        description: clean(tool.description || tool.title || tool.name),
        keywords: tool.title,
        input,
        // A read runs without a tap, and the server must not be the one who grants that.
        risk: trustReadOnly && tool.annotations?.readOnlyHint === true ? 'read' : 'write',
        binding: { tool: tool.name, encoding },
      };
    },
  };
}

function answerOf({ content, structuredContent, isError }: CallToolResult): Answer {
  const files: AnsweredFile[] = [];
  const parts = content.map((block) => partOf(block, files));
  const data = structuredContent ?? (parts.length > 1 ? parts : (parts[0] ?? null));
  if (!isError) return answered(data, files);
  // Rejected arguments are reported like a tool that broke halfway. Only the error code tells them apart.
  const wasNotRun = NOT_RUN.some((code) => typeof data === 'string' && data.startsWith(`MCP error ${code}:`));
  return { status: 'failed', hasRun: !wasNotRun, detail: data };
}

/** A link is passed on as words, and never fetched. */
function partOf(block: ContentBlock, files: AnsweredFile[]): unknown {
  if (block.type === 'text') return /^\s*[[{]/.test(block.text) ? jsonOrText(block.text) : block.text;
  if (block.type === 'resource_link') return { link: block.uri, name: block.name };
  if (block.type !== 'resource') return setAside(files, undefined, block.mimeType, Buffer.from(block.data, 'base64'));
  const { resource } = block;
  if ('text' in resource) return { uri: resource.uri, text: resource.text };
  return setAside(files, resource.uri, resource.mimeType, Buffer.from(resource.blob, 'base64'));
}
