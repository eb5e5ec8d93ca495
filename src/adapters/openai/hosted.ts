// Tools that run on OpenAI's side of the Responses API. https://platform.openai.com/docs/guides/tools
import { z } from 'zod';
import type { HostedTool, Source } from '../../core/model/types.js';

/** Each call is paid for, so a request may make only this many. */
const MAX_CALLS = 5;
const MAX_PASSAGES = 8;

/** What the hosted tools of one reply did. */
export interface HostedWork {
  /** The kind of tool, once for each call that is paid for. */
  calls: HostedTool['type'][];
  sources: Source[];
  /** JPEG, as base64. */
  images: string[];
  /** Files that code made, which are still in its container. */
  made: { name: string; path: string }[];
}

const text = z.string().nullish().catch(null);
const Annotation = z.object({ type: text, url: text, title: text, filename: text, file_id: text, container_id: text });
const Item = z.object({
  type: z.string(),
  result: text,
  container_id: text,
  content: z.array(z.object({ annotations: z.array(Annotation).catch([]) })).catch([]),
});

export function toHostedFields(tool: HostedTool): Record<string, unknown> {
  return { tools: [toWire(tool)], tool_choice: 'required', max_tool_calls: MAX_CALLS };
}

function toWire(tool: HostedTool): object {
  const { type } = tool;
  switch (tool.type) {
    case 'web_search':
      // Without a place, results are for the United States.
      return { type, user_location: { type: 'approximate', country: tool.country, timezone: tool.timezone } };
    case 'code_interpreter':
      return { type, container: { type: 'auto' } };
    case 'file_search':
      return { type, vector_store_ids: [tool.storeId], max_num_results: MAX_PASSAGES };
    case 'image_generation':
      return { type, model: tool.model, output_format: 'jpeg', quality: 'medium' };
  }
}

/** Undefined when no hosted tool ran. */
export function readHostedWork(output: unknown[]): HostedWork | undefined {
  const items = output.flatMap((item) => Item.safeParse(item).data ?? []);
  const ran = (tool: HostedTool['type']): typeof items => items.filter(({ type }) => type === `${tool}_call`);
  // Code is paid for by the container, however often it runs there.
  const containers = new Set(ran('code_interpreter').map((item) => item.container_id));
  const calls = [
    ...(['web_search', 'file_search', 'image_generation'] as const).flatMap((tool) => ran(tool).map(() => tool)),
    ...[...containers].map(() => 'code_interpreter' as const),
  ];
  if (calls.length === 0) return undefined;

  const notes = items.flatMap(({ content }) => content.flatMap(({ annotations }) => annotations));
  const sources = notes.flatMap(({ type, url, title, filename }): Source[] => {
    if (type === 'url_citation' && url) return [{ title: title || url, url }];
    return type === 'file_citation' && filename ? [{ title: filename }] : [];
  });
  const made = notes.flatMap(({ type, filename, container_id: container, file_id: file }) => {
    if (type !== 'container_file_citation' || !filename || !container || !file) return [];
    const path = `/containers/${encodeURIComponent(container)}/files/${encodeURIComponent(file)}/content`;
    return { name: filename, path };
  });
  return {
    calls,
    sources: [...new Map(sources.map((source) => [source.url ?? source.title, source])).values()],
    images: ran('image_generation').flatMap(({ result }) => result || []),
    made: [...new Map(made.map((file) => [file.path, file])).values()],
  };
}
