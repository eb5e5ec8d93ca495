import { z } from 'zod';
import { admitUser, changeUser, listUsers, removeUser } from '../../../core/auth/actions/users.js';
import { ROLES } from '../../../core/auth/actor.js';
import { messageOutput, sendMessage, showMessage } from '../../../core/messaging/actions/messages.js';
import { bodyOf, type Call, defineRoute, idInPath, listOutput, uuidInPath } from '../route.js';

const userOutput = z.object({ id: z.int(), name: z.string(), phone: z.string().nullable(), role: z.enum(ROLES) });

function onUser({ params, body }: Call<{ id: number }>): { input: object } {
  return { input: { ...(body as object), user: `#${params.id}` } };
}

export const PEOPLE_ROUTES = [
  defineRoute({
    id: 'list_users',
    method: 'get',
    path: '/v1/users',
    tag: 'Users',
    summary: 'List the people who may use Kontor on WhatsApp',
    action: listUsers,
    output: listOutput(userOutput),
    present: ({ data }) => ({ json: { data: (data as { users: unknown[] }).users } }),
  }),
  defineRoute({
    id: 'admit_user',
    method: 'post',
    path: '/v1/users',
    tag: 'Users',
    summary: 'Let a person in by their phone number',
    body: bodyOf(admitUser),
    example: { phone: '+12025550123', name: 'New Colleague', role: 'member' },
    action: admitUser,
    status: 201,
    output: userOutput,
  }),
  defineRoute({
    id: 'change_user',
    method: 'patch',
    path: '/v1/users/{id}',
    tag: 'Users',
    summary: "Change a user's role, name, phone number or daily model budget",
    params: idInPath,
    body: bodyOf(changeUser, 'user'),
    example: { role: 'viewer' },
    action: changeUser,
    request: onUser,
    output: userOutput,
  }),
  defineRoute({
    id: 'remove_user',
    method: 'delete',
    path: '/v1/users/{id}',
    tag: 'Users',
    summary: "End a user's access. Their records stay",
    params: idInPath,
    action: removeUser,
    request: onUser,
    output: userOutput,
  }),
  defineRoute({
    id: 'send_message',
    method: 'post',
    path: '/v1/messages',
    tag: 'Messages',
    summary: 'Send a text or a template to a user on WhatsApp',
    description:
      'It is queued, and retried if it fails. A text to someone who has not written for 24 hours is held until they do.',
    body: bodyOf(sendMessage),
    example: { user: '+12025550123', text: 'The bank import is done.' },
    action: sendMessage,
    status: 201,
    output: messageOutput,
    present: ({ data }) => ({ json: data, headers: { Location: `/v1/messages/${(data as { id: string }).id}` } }),
  }),
  defineRoute({
    id: 'show_message',
    method: 'get',
    path: '/v1/messages/{id}',
    tag: 'Messages',
    summary: 'See whether a message was sent, delivered or read',
    params: uuidInPath,
    action: showMessage,
    output: messageOutput,
  }),
];
