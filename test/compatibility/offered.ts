// Lists all that today's code offers to people and programs.
import type { Command } from 'commander';
import { z } from 'zod';
import { createProgram } from '../../src/adapters/cli/program.js';
import { KONTOR } from '../../src/app/kontor.js';
import { settingsSchema } from '../../src/app/settings.js';
import { actionsOf } from '../../src/core/agent/assistant.js';
import * as packageRoot from '../../src/index.js';
import type { Installation } from '../support/installation.js';
import { ANSWER, fact, quoted, schemaFacts } from './facts.js';
import { routeFacts } from './routes.js';

export const SNAPSHOT = new URL('offered.txt', import.meta.url);

const schemaOf = (input) => z.toJSONSchema(input, { io: 'input', unrepresentable: 'any' });

/** `k` is an installation with empty books. */
export async function listOffered(k: Installation): Promise<string[]> {
  const { data } = await k.kontor.books.operate('create_key', { name: 'snapshot', role: 'admin' });
  const headers = { authorization: `Bearer ${data.secret}` };
  const facts = [
    ...commandFacts(createProgram(), 'cli'),
    ...schemaFacts('settings', schemaOf(settingsSchema)),
    ...Object.entries(packageRoot).map(([name, value]) => fact(`export ${name}`, typeof value)),
    ...KONTOR.commands.flatMap(({ names }) => names.map((name) => `quick command /${name}`)),
    ...actionsOf(KONTOR).flatMap(({ name, roles, input }) => [
      fact(`action ${name}`, ...roles.map(quoted)),
      ...schemaFacts(`action ${name} input`, schemaOf(input)),
    ]),
    ...openApiFacts(await (await fetch(`${k.url}/openapi.json`, { headers })).json()),
    ...(await mcpFacts(k, headers)),
    ...(await routeFacts(k)),
  ];
  return [...new Set(facts)].sort();
}

function commandFacts(command: Command, parent: string): string[] {
  const subject = `${parent} ${command.name()}`;
  const takes = ({ argChoices, variadic }) => [
    ...(argChoices?.map(quoted) ?? ['string']),
    ...(variadic ? ['many'] : []),
  ];
  const required = (isRequired: boolean) => (isRequired ? ['required'] : []);
  return [
    fact(subject, ...command.aliases().map(quoted)),
    ...command.registeredArguments.map((each, index) =>
      fact(`${subject} <${index + 1}>`, ...takes(each), ...required(each.required)),
    ),
    ...command.options.flatMap((option) => {
      const values = [
        ...(option.required || option.optional ? takes(option) : []),
        ...(option.required ? [] : ['bare']),
      ];
      const flags = [option.long, option.short].filter(Boolean);
      return flags.map((flag) => fact(`${subject} ${flag}`, ...values, ...required(option.mandatory)));
    }),
    ...command.commands.flatMap((each) => commandFacts(each, subject)),
  ];
}

/** A schema that has a name in the document is listed once for all the answers that it describes. */
function openApiFacts(root): string[] {
  function answerFacts(subject: string, schema) {
    const name = schema.$ref?.split('/').at(-1);
    return name
      ? [fact(subject, name), ...schemaFacts(`rest ${ANSWER} ${name}`, schema, { root })]
      : schemaFacts(subject, schema, { root });
  }
  const contents = (message) => Object.entries(message?.content ?? {}).map(([type, { schema = {} }]) => [type, schema]);

  return Object.entries(root.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { operationId, parameters = [], requestBody, responses }]) => {
      const route = `rest ${method.toUpperCase()} ${path}`;
      const successes = Object.entries(responses).filter(([status]) => status < '400');
      return [
        fact(route, quoted(operationId)),
        ...parameters.flatMap(({ in: place, name, schema, required }) =>
          schemaFacts(`${route} ${place}:${name}`, schema, { root, required }),
        ),
        ...contents(requestBody).flatMap(([type, schema]) =>
          schemaFacts(`${route} body${suffixOf(type)}`, schema, { root, required: requestBody.required }),
        ),
        ...successes.flatMap(([status, response]) =>
          response.content
            ? contents(response).flatMap(([type, schema]) =>
                answerFacts(`${route} ${ANSWER} ${status}${suffixOf(type)}`, schema),
              )
            : `${route} ${ANSWER} ${status}`,
        ),
      ];
    }),
  );
}

function suffixOf(contentType: string): string {
  return contentType === 'application/json' ? '' : `(${contentType})`;
}

async function mcpFacts(k: Installation, headers: object): Promise<string[]> {
  async function rpc(method: string, params = {}) {
    const response = await fetch(`${k.url}/mcp`, {
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/json', accept: 'application/json, text/event-stream' },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
    });
    return (await response.json()).result;
  }
  const { tools } = await rpc('tools/list');
  const facts = tools.flatMap(({ name, inputSchema, outputSchema }) => [
    ...schemaFacts(`mcp ${name} input`, inputSchema),
    ...schemaFacts(`mcp ${ANSWER}`, outputSchema),
  ]);
  // Each table adds an action, whose input this tool gives.
  for (const { key } of KONTOR.tables) {
    const { structuredContent } = await rpc('tools/call', { name: 'describe_table', arguments: { table: key } });
    const { values } = structuredContent.data;
    if (values) facts.push(...schemaFacts(`action add_${key} input`, values));
  }
  return facts;
}
