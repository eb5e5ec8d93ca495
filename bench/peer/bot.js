// A WhatsApp bot on Vercel's Chat SDK. Like Kontor, it shows that it is typing, asks the model once, and replies.
import { createServer } from 'node:http';
import { createPostgresState } from '@chat-adapter/state-pg';
import { createWhatsAppAdapter } from '@chat-adapter/whatsapp';
import { Chat, ConsoleLogger } from 'chat';
import { OpenAI } from 'openai';

const { env, argv } = process;
const logger = new ConsoleLogger('error');
const openai = new OpenAI({ baseURL: env.OPENAI_BASE_URL, apiKey: env.OPENAI_API_KEY });

const bot = new Chat({
  userName: 'peer',
  logger,
  state: createPostgresState({ url: env.DATABASE_URL, logger }),
  // By default the SDK drops a message that arrives during a turn, and its queue drops what is old or past the tenth.
  concurrency: { strategy: argv[2], maxQueueSize: 100_000, queueEntryTtlMs: 86_400_000 },
  adapters: {
    whatsapp: createWhatsAppAdapter({
      apiUrl: env.GRAPH_API_URL,
      accessToken: env.WHATSAPP_API_TOKEN,
      phoneNumberId: env.WHATSAPP_PHONE_NUMBER_ID,
      appSecret: env.WHATSAPP_APP_SECRET,
      verifyToken: env.VERIFICATION_TOKEN,
      logger,
    }),
  },
});

bot.onDirectMessage(async (thread, message, _channel, context) => {
  const typing = thread.startTyping();
  const input = [...(context?.skipped ?? []), message].map(({ text }) => ({ role: 'user', content: text }));
  const response = await openai.responses.create({ model: 'gpt-6-luna', instructions: 'Answer briefly.', input });
  await typing;
  await thread.post(response.output_text);
});
await bot.initialize();

createServer({ keepAliveTimeout: 75_000 }, async (request, response) => {
  const { method, headers } = request;
  const body = Buffer.concat(await request.toArray());
  const { status } = await bot.webhooks.whatsapp(new Request('http://127.0.0.1/webhook', { method, headers, body }));
  response.writeHead(status, { 'Content-Length': 0 }).end();
}).listen({ host: '127.0.0.1', port: env.PORT, backlog: 4096 }, () => console.log('The peer is running.'));
