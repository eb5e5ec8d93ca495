// /docs: the OpenAPI document as one page with no script, font or other fetch, so that it works offline.
import type { Api, Content, Operation } from './openapi.js';
import { PROBLEMS } from './problems.js';
import type { Schema } from './schemas.js';

const MAX_DEPTH = 2;

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 0 auto; padding: 1rem 1rem 4rem }
h2 { margin: 2.5rem 0 0.5rem } h3 { font-size: 1rem; margin: 1.25rem 0 0.25rem }
nav { display: flex; flex-wrap: wrap; gap: 0.25rem 1rem }
details { border-top: 1px solid #8885; padding: 0.5rem 0 } details[open] { padding-bottom: 1.5rem }
summary { cursor: pointer } summary code { font-weight: 600; margin-right: 0.5rem }
code, pre { font: 0.875rem/1.5 ui-monospace, monospace; overflow-wrap: anywhere }
pre { background: #8882; padding: 0.75rem; border-radius: 4px; white-space: pre-wrap }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: 0.25rem 1rem 0.25rem 0; border-top: 1px solid #8883 }
td:nth-child(-n + 2) { width: 24% } input, button { font: inherit; padding: 0.25rem 0.5rem }`;

export function renderReference(api: Api, trouble?: string): string {
  const groups = new Map<string, string[]>();
  for (const [path, item] of Object.entries(api.paths)) {
    for (const [method, operation] of Object.entries(item)) {
      const [tag = ''] = operation.tags;
      groups.set(tag, [...(groups.get(tag) ?? []), renderOperation(api, method.toUpperCase(), path, operation)]);
    }
  }
  const errors = Object.entries(PROBLEMS).map(([code, { status, title, suggestion }]) => [
    `\`${code}\``,
    String(status),
    `${title}. ${suggestion}`,
  ]);
  groups.set('Errors', [table(['Code', 'Status', 'Meaning'], errors)]);
  const anchor = (tag: string): string => escaped(tag.toLowerCase().replaceAll(' ', '-'));
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Kontor API</title><style>${STYLE}</style></head><body><main>
<h1>Kontor API</h1>
${paragraphs(api.info.description)}
<p>Send a key as <code>Authorization: Bearer KEY</code>. For programs: <a href="/openapi.json">/openapi.json</a>, <a href="/llms.txt">/llms.txt</a>.</p>
<form method="post"><p><label>Key <input type="password" name="key" autocomplete="off" required></label>
<button>Show its tables</button> ${trouble ? `<strong role="alert">${escaped(trouble)}</strong>` : ''}</p></form>
<nav>${[...groups.keys()].map((tag) => `<a href="#${anchor(tag)}">${escaped(tag)}</a>`).join('')}</nav>
${[...groups].map(([tag, parts]) => `<h2 id="${anchor(tag)}">${escaped(tag)}</h2>\n${parts.join('\n')}`).join('\n')}
</main></body></html>`;
}

function renderOperation(api: Api, method: string, path: string, operation: Operation): string {
  const { summary, description, parameters = [], requestBody, responses } = operation;
  const section = (heading: string, rows: string[][]): string =>
    rows.length > 0 ? `<h3>${escaped(heading)}</h3>${table(['Name', 'Type', 'Meaning'], rows)}` : '';
  const fields = (content: Content = {}): string[][] => fieldsOf(api, Object.values(content)[0]?.schema ?? {});
  const inputs = parameters.map((each) => [
    `\`${each.name}\`${each.required ? ' (required)' : ''}`,
    `${typeOf(each.schema)}, in ${each.in}`,
    each.description ?? '',
  ]);
  const example = requestBody?.content['application/json']?.example;
  const command = [
    `curl -X ${method} '${api.servers[0]?.url}${path}'`,
    `-H "Authorization: Bearer $KEY"`,
    `--json '${JSON.stringify(example)}'`,
  ];
  const [status = '', answer] = Object.entries(responses).find(([, each]) => each.description !== 'A dry run') ?? [];
  return `<details><summary><code>${method} ${escaped(path)}</code> ${escaped(summary)}</summary>
${paragraphs(description ?? '')}${section('Parameters', inputs)}${section('Body', fields(requestBody?.content))}
${example ? `<pre>${escaped(command.join(' \\\n  '))}</pre>` : ''}${section(`Answer: ${status}`, fields(answer?.content))}</details>`;
}

/** A row for each property, and for those of the objects within. */
function fieldsOf(api: Api, given: Schema, prefix = '', depth = 0): string[][] {
  const first = given.anyOf?.[0] ?? given;
  const schema = api.components.schemas[first.$ref?.split('/').at(-1) ?? ''] ?? first;
  return Object.entries((schema.properties ?? {}) as Record<string, Schema>).flatMap(([key, each]) => {
    const inner = each.items ? (each.items as Schema) : each;
    const name = `${prefix}${key}`;
    return [
      [`\`${name}\`${schema.required?.includes(key) ? ' (required)' : ''}`, typeOf(each), each.description ?? ''],
      ...(depth < MAX_DEPTH ? fieldsOf(api, inner, `${name}${each.items ? '[]' : ''}.`, depth + 1) : []),
    ];
  });
}

function typeOf(schema: Schema): string {
  if (schema.enum) return schema.enum.filter((each) => each !== null).join(', ');
  if (schema.items) return `list of ${typeOf(schema.items as Schema)}`;
  const types = schema.anyOf?.map(typeOf) ?? [schema.$ref ? 'object' : (schema.type ?? 'any')].flat();
  return types.filter((type) => type !== 'null' && type !== '').join(' or ');
}

function table(heading: string[], rows: string[][]): string {
  const row = (cells: string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${withCode(cell)}</${tag}>`).join('')}</tr>`;
  return `<table>${row(heading, 'th')}${rows.map((cells) => row(cells, 'td')).join('')}</table>`;
}

function paragraphs(text: string): string {
  return text
    .split(/\n+/)
    .map((line) => line && `<p>${withCode(line)}</p>`)
    .join('');
}

function withCode(text: string): string {
  return escaped(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}

/** Users write the names and descriptions of tables. */
function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
