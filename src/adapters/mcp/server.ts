// Kontor as an MCP server, on any transport. It keeps no state: the caller and the tables are looked up for each call.
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  ErrorCode,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  McpError,
  ReadResourceRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import type { AppServices } from '../../app/services.js';
import { say } from '../../core/i18n/translate.js';
import { readableTables } from '../../core/tables/access.js';
import type { Table } from '../../core/tables/table.js';
import type { Caller } from '../api/auth.js';
import { queryGuide } from '../api/query-guide.js';
import { VERSION } from '../api/version.js';
import { callTool } from './call.js';
import { describe, offersFor, toTool } from './tools.js';

const TABLE_URI = 'kontor://tables/';
const RESOURCE_NOT_FOUND = -32002;

export type McpServices = Pick<AppServices, 'books' | 'assistant' | 'features' | 'log'>;

/** `identify` throws an `McpError` once the caller is no longer allowed in. */
export function createMcpServer(services: McpServices, identify: () => Promise<Caller>): Server {
  const { assistant, features, log } = services;
  const instructions = `${assistant.name} is ${assistant.scope}. Call list_tables, then describe_table.\n${queryGuide(features)}`;
  const server = new Server(
    { name: 'kontor', title: assistant.name, version: VERSION },
    { capabilities: { tools: {}, resources: {} }, instructions },
  );

  /** The SDK would hand a fault's own message to the client. */
  async function asCaller<T>(work: (caller: Caller) => T | Promise<T>): Promise<T> {
    try {
      return await work(await identify());
    } catch (err) {
      if (err instanceof McpError) throw err;
      log.error({ err }, 'An MCP request failed.');
      throw new McpError(ErrorCode.InternalError, 'Kontor could not answer. Its log says why.');
    }
  }

  server.setRequestHandler(ListToolsRequestSchema, () =>
    asCaller((caller) => ({ tools: offersFor(assistant, caller).map(toTool) })),
  );
  server.setRequestHandler(CallToolRequestSchema, ({ params }) =>
    asCaller((caller) => callTool(services, caller, params.name, params.arguments ?? {})),
  );
  server.setRequestHandler(ListResourcesRequestSchema, () =>
    asCaller((caller) => ({
      resources: tablesOf(caller).map(({ key, label, description }) => ({
        uri: TABLE_URI + key,
        name: key,
        title: say(caller.actor.locale, label),
        description,
        mimeType: 'application/json',
      })),
    })),
  );
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({
    resourceTemplates: [{ uriTemplate: `${TABLE_URI}{table}`, name: 'table', mimeType: 'application/json' }],
  }));
  server.setRequestHandler(ReadResourceRequestSchema, ({ params: { uri } }) =>
    asCaller((caller) => {
      const table = tablesOf(caller).find(({ key }) => uri === TABLE_URI + key);
      if (!table) throw new McpError(RESOURCE_NOT_FOUND, `There is no resource ${uri}.`);
      return { contents: [{ uri, mimeType: 'application/json', text: JSON.stringify(describe(caller, table)) }] };
    }),
  );
  return server;
}

function tablesOf({ app, actor }: Caller): Table[] {
  return readableTables(app.catalog, actor);
}
