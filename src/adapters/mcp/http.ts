// Streamable HTTP without sessions: each request gets a server of its own, so any web process can answer it.
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import type { Request, Response } from 'express';
import type { Caller } from '../api/auth.js';
import { createMcpServer, type McpServices } from './server.js';

export async function serveMcp(
  services: McpServices,
  caller: Caller,
  request: Request,
  response: Response,
): Promise<void> {
  const server = createMcpServer(services, async () => caller);
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
  response.on('close', () => void server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response, request.body);
}
