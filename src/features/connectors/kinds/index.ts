// Each kind brings a heavy library, so it loads on first use.
import type { Kind, KindName } from '../operation.js';

const KINDS: Record<KindName, () => Promise<Kind>> = {
  openapi: async () => (await import('./openapi/index.js')).openapi,
  graphql: async () => (await import('./graphql/index.js')).graphql,
  mcp: async () => (await import('./mcp.js')).mcp,
  a2a: async () => (await import('./a2a.js')).a2a,
  custom: async () => (await import('./custom.js')).custom,
};

export function kindOf(name: KindName): Promise<Kind> {
  return KINDS[name]();
}
