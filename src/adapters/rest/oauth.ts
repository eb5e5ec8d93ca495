// Client credentials (RFC 6749, section 4.4). The key is the client's secret, and says who the client is by itself.
import { z } from 'zod';
import type { AppServices } from '../../app/services.js';
import { issueToken } from '../../core/auth/keys.js';
import { gateOf } from '../api/auth.js';
import { type Handler, parseForm, readBody } from './exchange.js';
import { Problem } from './problems.js';
import type { Answer } from './route.js';

export const TOKEN_PATH = '/v1/oauth/token';

export const tokenInput = z.object({
  grant_type: z.literal('client_credentials'),
  client_id: z.string().optional().describe("Any text, such as the key's name"),
  client_secret: z.string().optional().describe('The key, unless it is the password of Basic authentication'),
});
export const tokenOutput = z.object({ access_token: z.string(), token_type: z.literal('Bearer'), expires_in: z.int() });
export const tokenError = z.object({ error: z.string(), error_description: z.string() });

/** OAuth's clients know its own errors, and not problem+json. */
export function exchangeKey(services: AppServices): Handler {
  const refuse = (status: number, error: string, description: string): Answer => ({
    status,
    json: { error, error_description: description },
    headers: status === 401 ? { 'WWW-Authenticate': 'Basic realm="kontor"' } : {},
  });
  return async (request, response) => {
    const form = await readBody(parseForm, request, response).catch(() => undefined);
    const input = tokenInput.extend({ grant_type: z.string() }).safeParse(form).data;
    if (!input) return refuse(400, 'invalid_request', 'Send a form with grant_type=client_credentials.');
    if (input.grant_type !== 'client_credentials')
      return refuse(400, 'unsupported_grant_type', 'The only grant is client_credentials.');
    const basic = /^Basic +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
    const secret = basic ? Buffer.from(basic, 'base64').toString().split(':').at(-1) : input.client_secret;
    const admission = await gateOf(services).admit(request, secret ?? '');
    response.set(admission.headers);
    if (!admission.caller && admission.status === 429) throw new Problem(admission.code, admission.message);
    const issued = admission.caller && secret && (await issueToken(services.books.prisma, secret));
    if (!issued) return refuse(401, 'invalid_client', 'The client secret must be a valid key.');
    return { json: { access_token: issued.token, token_type: 'Bearer', expires_in: issued.seconds } };
  };
}
