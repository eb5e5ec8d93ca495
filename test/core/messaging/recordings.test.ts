// Webhooks and model replies that were recorded elsewhere, through the running product.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { leaks, OGG } from '../../app/outside.js';
import { TEMPLATE, together, useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { SHARED, whatsAppSendValidator } from '../../support/specs.js';

const OLD = { phone: '12025550101', bsuid: 'US.10000000000000000001' };
const NEW = { phone: '12025550102', bsuid: 'US.10000000000000000002' };

const read = (path) => readFileSync(join(SHARED ?? '', path), 'utf8');
const namesIn = (folder) =>
  readdirSync(join(SHARED ?? '', folder)).flatMap((name) => /^(.*)\.json$/.exec(name)?.[1] ?? []);
const each = (outcome, names) => names.split(' ').map((name) => [name, outcome]);

const answered = (words) => ({ reply: `You wrote: ${words}` });
const WEBHOOKS = [
  ...each(answered('Hello from a username user'), 'bsuid-no-phone bsuid-with-phone'),
  ...each(answered('title'), 'button-reply list-reply template-button template-button-no-context'),
  ['edit', answered('Updated image caption')],
  ['text', answered('Body Text')],
  ['text-forwarded', answered('forwarded text')],
  ['text-frequently-forwarded', answered('text forwarded many times')],
  ['text-no-bsuid', answered('Hello, bot!')],
  ['text-referral', answered('BODY')],
  ['text-reply', answered('replied text')],
  // The files that the samples name are long gone.
  ...each({ reply: /could not fetch/ }, 'voice audio-forwarded'),
  ...each({ reply: /could not fetch/ }, 'document-pdf-forwarded image image-caption image-with-url'),
  ['contacts', { reply: /Save this\? Customer/, count: 3 }],
  ...each(answered('(shared a location)'), 'location location-named'),
  ...each({ reply: /can’t read/ }, 'flow-reply interactive-without-body order video-forwarded'),
  ...each({ reply: /can’t read/ }, 'sticker unsupported unsupported-with-type'),
  ['revoke', { reply: /still in the books/ }],
  ...each({ state: 'sent' }, 'status-sent status-callback-data status-group'),
  ['status-delivered', { state: 'delivered' }],
  ...each({ state: 'read' }, 'status-read status-played'),
  ['status-failed', { state: 'failed' }],
  ...each({ aliases: NEW }, 'field-user-id-update system-changed-number-bsuid'),
  ['system-changed-number', { aliases: { phone: NEW.phone, bsuid: null } }],
  ['field-account-update', { warning: 'ACCOUNT_RESTRICTION' }],
  ['field-template-status', { warning: 'REJECTED' }],
  ...each({}, 'field-call-connect field-call-status field-message-echo field-user-preferences'),
  ...each(
    {},
    'reaction reaction-removed-empty reaction-removed-no-emoji system-changed-user-id system-identity-changed',
  ),
];

// The tools that the recordings call are not Kontor's, so the model is told that, and then answers in words.
const RECOVERED = /^Let me start over/;
const KEPT = /I have kept it and will answer/;
const REPLIES = [
  ...each(RECOVERED, 'chat-tool-call chat-parallel-tool-calls responses-tool-call responses-parallel-tool-calls'),
  ['responses-commentary-then-tool-call', RECOVERED],
  ['chat-length', RECOVERED],
  ['chat-refusal', /sorry|cannot help/],
  ['chat-text-after-tool', /Paris/],
  ['responses-file-search', /Paris/],
  ['responses-reasoning-then-text', /^ready/],
  // These state figures that came neither from the books nor from the user.
  ...each(RECOVERED, 'responses-code-interpreter responses-web-search'),
  ['error-400-context-length', /more than I can take in/],
  ...each(/Something went wrong/, 'error-400-reasoning-item-orphaned error-400-temperature-unsupported'),
  ...each(KEPT, 'embeddings-base64 error-400-model-not-found-responses error-404-model-not-found-chat'),
  ...each(KEPT, 'error-401-auth error-429-insufficient-quota'),
];

function openAiValidator(name) {
  // Ajv takes neither `nullable` nor `$recursiveRef` here, and the file's `oneOf` choices overlap.
  const spec = read('public/specs/openai.json').replaceAll('"oneOf"', '"anyOf"');
  const { components } = JSON.parse(spec, (key, value) => (/^nullable$|^\$recursive/.test(key) ? undefined : value));
  const ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false });
  return ajv.compile({ components, $ref: `#/components/schemas/${name}`, unevaluatedProperties: false });
}

describe.skipIf(!SHARED)('recordings', () => {
  const kontor = useKontor({ NOTIFICATION_TEMPLATE: `${TEMPLATE.name}:${TEMPLATE.language}` });

  it('all have an outcome here', () => {
    expect(WEBHOOKS.map(([name]) => name).sort()).toEqual(namesIn('webhooks').sort());
    expect([...REPLIES.map(([name]) => name), 'transcription-whisper'].sort()).toEqual(
      namesIn('openai-replies').sort(),
    );
  });

  it.each(WEBHOOKS)('webhook %s', async (name, { reply, count = 1, state, aliases = OLD, warning }) => {
    const { db, meta, model } = kontor;
    const body = read(`webhooks/${name}.json`);
    const { messages: [message] = [], statuses: [status] = [] } = JSON.parse(body).entry[0].changes[0].value;
    // A user of its own, whose fresh message opens the window and is the one that a deletion names.
    await db.user.updateMany({ data: { active: false } });
    const { id } = await db.user.create({ data: { firstName: name, phone: OLD.phone } });
    const handset = meta.phone(OLD);
    await handset.say('/expense 1 opener', { id: message?.revoke?.original_message_id });
    await kontor.idle();
    const sent =
      state && (await db.outboxItem.create({ data: { userId: id, message: {}, state: 'sent', messageId: status.id } }));
    model.respond(({ messages }) => ({ text: `You wrote: ${messages.at(-1).text}` }));
    const [seen, logged] = [handset.received.length, kontor.logs.length];

    for (const _delivery of ['first', 'again']) {
      expect(await meta.post(body)).toBe(200);
      await kontor.idle();
    }

    const texts = handset.received.slice(seen).map(({ text }) => text);
    const isTalk = typeof reply === 'string';
    expect(texts).toEqual(
      reply ? Array(count).fill(isTalk ? expect.stringContaining(reply) : expect.stringMatching(reply)) : [],
    );
    expect(model.requests).toHaveLength(isTalk ? 1 : 0);
    const user = await db.user.findUnique({ where: { id } });
    expect({ phone: user.phoneKey, bsuid: user.bsuid }).toEqual(aliases);
    if (sent) expect(await db.outboxItem.findUnique({ where: { id: sent.id } })).toMatchObject({ state });
    if (warning) expect(kontor.logs.slice(logged).join()).toContain(warning);
  });

  it('transcription-whisper', async () => {
    const person = await kontor.person();
    kontor.model.hear({ raw: read('openai-replies/transcription-whisper.json') });
    kontor.model.script({ text: 'I only keep the books.' });
    await person.speak(OGG);
    expect((await person.next(kontor.patienceMs)).text).toMatch(/^🎤 “Ruby is/);
  });

  describe.each([
    ['responses', 'CreateResponse', /^chat/],
    ['chat', 'CreateChatCompletionRequest', /^responses/],
  ])('on the %s API', (api, schema, ofOtherApi) => {
    let fits: ReturnType<typeof openAiValidator>;
    beforeAll(async () => {
      fits = openAiValidator(schema);
      if (kontor.env.OPENAI_API !== api) await kontor.start({ OPENAI_API: api });
    });
    const misfits = () => kontor.model.requests.flatMap(({ body }) => (fits(body) ? [] : fits.errors));

    it.each(REPLIES.filter(([name]) => !ofOtherApi.test(name)))('%s', async (name, outcome) => {
      const person = await kontor.person();
      const recording = {
        raw: read(`openai-replies/${name}.json`),
        status: Number(/^error-(\d+)/.exec(name)?.[1] ?? 200),
      };
      kontor.model.script(recording);
      kontor.model.respond(() => (outcome === RECOVERED ? { text: 'Let me start over.' } : recording));
      expect((await person.ask('a word about liquorice')).text).toMatch(outcome);
      if (outcome === KEPT) {
        kontor.model.respond(() => ({ text: 'I am back.' }));
        expect((await person.next(kontor.patienceMs)).text).toMatch(/^I am back/);
      }
      await kontor.idle();
      expect([await kontor.rows('expense', person), misfits(), leaks(kontor, 'liquorice')]).toEqual([[], [], []]);
    });

    it("every agent's requests fit the spec", async () => {
      const person = await kontor.person();
      const add = (gross_amount) => call('add_expense', { description: 'taxi', gross_amount });
      kontor.script('bookkeeper', ['expense', 'invoice'], together(add('4'), add('5')));
      expect((await person.ask('taxi 4 and taxi 5')).text).toContain('$5.00');
      const agents = kontor.model.requests[0].tools.map((tool) => tool.replace('transfer_to_', ''));
      for (const agent of agents) {
        kontor.script(agent, ['expense'], { text: 'What exactly?' });
        expect((await person.ask('something else')).text).toContain('What exactly?');
      }
      expect([misfits(), kontor.model.refusals]).toEqual([[], []]);
      expect(fits({ ...kontor.model.requests[0].body, unheard_of: 1 })).toBe(false);
    });
  });

  it("all that was sent fits Meta's spec, the template for a closed window too", async () => {
    const person = await kontor.person();
    await person.ask('/expense 2 taxi');
    await person.ask('/help');
    const late = await kontor.person();
    await late.say('/help', { sentAt: Date.now() - 25 * 3_600_000 });
    expect((await late.next(kontor.patienceMs)).text).toBe(TEMPLATE.body);

    const bodies = kontor.meta.requests.filter(({ kind }) => kind === 'send').map(({ body }) => body);
    expect(bodies.map(({ type }) => type)).toEqual(expect.arrayContaining(['text', 'interactive', 'template']));
    expect(bodies.flatMap(whatsAppSendValidator())).toEqual([]);
  });
});
