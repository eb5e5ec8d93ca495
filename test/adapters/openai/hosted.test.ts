import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { HostedTool } from '../../../src/core/model/types.js';
import { loadSpec, SHARED } from '../../support/specs.js';
import { question, useStandIn } from './setup.js';

const standIn = useStandIn();

const WEB: HostedTool = { type: 'web_search', country: 'DE', timezone: 'Europe/Berlin' };
const CODE: HostedTool = { type: 'code_interpreter' };
const FILES: HostedTool = { type: 'file_search', storeId: 'vs_1' };
const IMAGE: HostedTool = { type: 'image_generation', model: 'gpt-image-2.6-flare' };
const NO_TOKENS = { inputTokens: 0, outputTokens: 0 };

const ask = (tool: HostedTool, models?: string[]) =>
  standIn.model('responses').reply({
    ...question,
    models,
    tools: [],
    hosted: { tool, keep: async ({ name, bytes }) => `${name}: ${bytes}` },
  });

describe('hosted tools', () => {
  it.each([
    [WEB, 0.03],
    [FILES, 0.0075],
    [CODE, 0.03],
    [IMAGE, 0.21],
  ])('charges three calls of %j', async (tool, cost) => {
    standIn.server.script({ text: 'Done.', hosted: { times: 3 }, usage: NO_TOKENS });
    expect((await ask(tool)).usage.cost).toBeCloseTo(cost, 8);
  });

  it("charges a call also where the model's own price is unknown", async () => {
    standIn.server.script({ text: 'Done.', hosted: {} });
    expect((await ask(WEB, ['spare'])).usage.cost).toBe(0.01);
  });

  it('hands over a picture, and keeps its bytes out of the reply', async () => {
    const image = Buffer.from('pixels');
    standIn.server.script({ hosted: { image } });
    const reply = await ask(IMAGE);
    expect(reply.hosted?.files).toEqual(['image.jpg: pixels']);
    expect(JSON.stringify(reply)).not.toContain(image.toString('base64'));
  });

  it('fetches the files that code made, and counts one that has gone', async () => {
    const made = (id: string) => ({
      type: 'container_file_citation',
      container_id: 'cntr_1',
      file_id: id,
      filename: `${id}.csv`,
    });
    standIn.server.containerFiles.set('trend', 'a,b');
    standIn.server.script({ text: 'See the file.', hosted: { annotations: [made('trend'), made('gone')] } });
    expect((await ask(CODE)).hosted).toMatchObject({ files: ['trend.csv: a,b'], lostFiles: 1 });
  });
});

describe.skipIf(!SHARED)('against what OpenAI publishes', () => {
  it.each([
    ['web-search', WEB, [{ title: expect.stringContaining('Britannica'), url: expect.stringContaining('https://') }]],
    ['file-search', FILES, [{ title: 'tmpd_9a5dki.txt' }]],
    ['code-interpreter', CODE, []],
  ])('reads the recorded %s reply', async (name, tool, sources) => {
    standIn.server.script({ raw: readFileSync(join(SHARED ?? '', `openai-replies/responses-${name}.json`), 'utf8') });
    expect((await ask(tool)).hosted).toEqual({ sources, files: [], lostFiles: 0 });
  });

  it('describes each tool as the spec does', async () => {
    const spec = loadSpec('openai.json');
    const tools = { WebSearchTool: WEB, CodeInterpreterTool: CODE, FileSearchTool: FILES, ImageGenTool: IMAGE };
    for (const [schema, tool] of Object.entries(tools)) {
      standIn.server.script({ text: 'Done.', hosted: {} });
      await ask(tool);
      expect(spec(schema)(standIn.server.requests.at(-1)?.body.tools?.[0])).toEqual([]);
    }
  });
});
