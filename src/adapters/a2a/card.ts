// What other agents read before they have a key, so it names no table and no person.
import { AgentCard } from '@a2a-js/sdk';
import type { Assistant } from '../../core/agent/assistant.js';
import { VERSION } from '../api/version.js';

/** Many clients still speak the older one. */
const PROTOCOL_VERSIONS = ['1.0', '0.3'];

export function cardOf({ name, scope, agents }: Assistant, origin: string): AgentCard {
  const url = `${origin}/a2a`;
  return AgentCard.fromJSON({
    name,
    description: `${name} is ${scope}. Ask it in plain language, as a person would.`,
    version: VERSION,
    supportedInterfaces: PROTOCOL_VERSIONS.map((protocolVersion) => ({
      url,
      protocolBinding: 'JSONRPC',
      protocolVersion,
    })),
    capabilities: { streaming: false, pushNotifications: false },
    securitySchemes: {
      key: { httpAuthSecurityScheme: { scheme: 'Bearer', description: 'An API key, or a token for one' } },
    },
    securityRequirements: [{ schemes: { key: { list: [] } } }],
    defaultInputModes: ['text/plain'],
    defaultOutputModes: ['text/plain', 'application/json'],
    skills: agents
      // A caller here has no chat, and what a toolbox connects to is not public.
      .filter((agent) => !agent.needsChat && !agent.toolbox)
      .map((agent) => ({ id: agent.name, name: agent.name, description: agent.purpose, tags: [agent.name] })),
  });
}
