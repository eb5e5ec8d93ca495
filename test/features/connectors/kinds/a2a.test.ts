import { json } from 'node:stream/consumers';
import { AgentCard, Message, Task, TaskStatusUpdateEvent } from '@a2a-js/sdk';
import { AgentEvent, type AgentExecutor, DefaultRequestHandler, InMemoryTaskStore } from '@a2a-js/sdk/server';
import { agentCardHandler, jsonRpcHandler, restHandler, UserBuilder } from '@a2a-js/sdk/server/express';
import express from 'express';
import { expect, it } from 'vitest';
import { connect, serve } from './support.js';

/** An agent on the SDK's own server. It ends a task in the state that the message names, and "slow" when told to. */
async function courier(protocolBinding = 'JSONRPC') {
  const app = express();
  const location = await serve(app);
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const executor: AgentExecutor = {
    async execute({ taskId, contextId, userMessage }, bus) {
      const word = String(userMessage.parts[0].content?.value);
      const message = {
        messageId: `re-${userMessage.messageId}`,
        contextId,
        role: 'ROLE_AGENT',
        parts: [{ text: `Re ${word} ${userMessage.messageId}` }],
      };
      if (word === 'hello') return void bus.publish(AgentEvent.message(Message.fromJSON(message)));
      bus.publish(AgentEvent.task(Task.fromJSON({ id: taskId, contextId, status: { state: 'TASK_STATE_WORKING' } })));
      if (word === 'slow') await finished;
      const state = `TASK_STATE_${word === 'slow' ? 'COMPLETED' : word}`;
      bus.publish(
        AgentEvent.statusUpdate(TaskStatusUpdateEvent.fromJSON({ taskId, contextId, status: { state, message } })),
      );
    },
    cancelTask: async () => {},
  };
  const card = AgentCard.fromJSON({
    name: 'Courier',
    description: 'Books deliveries.',
    capabilities: {},
    skills: [{ name: 'Track a parcel' }],
    supportedInterfaces: [{ url: `${location}/a2a`, protocolBinding, protocolVersion: '1.0' }],
  });
  const requestHandler = new DefaultRequestHandler(card, new InMemoryTaskStore(), executor);
  app.use('/.well-known/agent-card.json', agentCardHandler({ agentCardProvider: requestHandler }));
  app.use(
    '/a2a',
    (protocolBinding === 'JSONRPC' ? jsonRpcHandler : restHandler)({
      requestHandler,
      userBuilder: UserBuilder.noAuthentication,
    }),
  );
  return { finish, ...(await connect('a2a', { location })) };
}

it.each(['JSONRPC', 'HTTP+JSON'])('asks an agent over %s, under the idempotency key', async (protocol) => {
  const agent = await courier(protocol);
  expect(agent.operations).toMatchObject([
    { name: 'ask', risk: 'write', description: expect.stringMatching(/Books deliveries.*Track a parcel/) },
  ]);
  expect(await agent.call('ask', { message: 'hello' }, { idempotencyKey: 'k1' })).toMatchObject({
    data: { answer: 'Re hello k1' },
  });
  expect(await agent.call('ask', { message: 'COMPLETED' }, { idempotencyKey: 'k2' })).toMatchObject({
    data: { answer: 'Re COMPLETED k2' },
  });
  expect(await agent.call('ask', { message: 'FAILED' }, { idempotencyKey: 'k3' })).toEqual({
    status: 'failed',
    hasRun: true,
    detail: 'Re FAILED k3',
  });
  expect(await agent.call('ask', { message: 'REJECTED' })).toMatchObject({ status: 'failed', hasRun: false });
  expect(await agent.call('ask', { message: 'x', task_id: 'unknown' })).toMatchObject({ status: 'failed' });
});

it('leaves a long task pending, and polls it to its end', async () => {
  const agent = await courier();
  const started = await agent.call('ask', { message: 'slow' }, { idempotencyKey: 'k' });
  expect([started.status, (await agent.poll(started))?.status]).toEqual(['pending', 'pending']);
  agent.finish();
  await expect.poll(() => agent.poll(started)).toMatchObject({ status: 'answered', data: { answer: 'Re slow k' } });
});

it("passes on the agent's question, and the answer to the same task", async () => {
  const agent = await courier();
  const { data } = (await agent.call('ask', { message: 'INPUT_REQUIRED' })) as { data: Record<string, string> };
  expect(data.question).toContain('Re INPUT_REQUIRED');
  const done = await agent.call('ask', { message: 'COMPLETED', task_id: data.task_id });
  expect(done).toMatchObject({
    data: { answer: expect.stringContaining('Re COMPLETED'), context_id: data.context_id },
  });
});

function oldAgent(urlOf: (host?: string) => string): Promise<string> {
  return serve(async (request, response) => {
    const modes = { defaultInputModes: ['text'], defaultOutputModes: ['text'] };
    const card = {
      name: 'Old',
      description: '',
      version: '1',
      protocolVersion: '0.3.0',
      capabilities: {},
      skills: [],
      ...modes,
    };
    if (request.method === 'GET') return response.end(JSON.stringify({ ...card, url: urlOf(request.headers.host) }));
    const { id, method } = (await json(request)) as { id: number; method: string };
    const artifacts = [{ artifactId: 'a', parts: [{ kind: 'data', data: { method } }] }];
    response.end(
      JSON.stringify({
        jsonrpc: '2.0',
        id,
        result: { kind: 'task', id: 't', contextId: 'c', status: { state: 'completed' }, artifacts },
      }),
    );
  });
}

it("speaks 0.3 to an agent that does, found by its card's own address", async () => {
  const agent = await connect('a2a', { location: `${await oldAgent((host) => `http://${host}/rpc`)}/cards/old.json` });
  expect(await agent.call('ask', { message: 'x' })).toMatchObject({ data: { answer: { method: 'message/send' } } });
  expect(agent.sent[0]).toMatch(/cards\/old.json$/);
});

it('refuses a card that sends calls to another origin, and JSON that is no card', async () => {
  await expect(connect('a2a', { location: await oldAgent(() => 'https://other.example/rpc') })).rejects.toThrow(
    'sends calls to https://other.example.',
  );
  await expect(connect('a2a', { location: await serve((_, response) => response.end('{}')) })).rejects.toThrow(
    'offers neither',
  );
});
