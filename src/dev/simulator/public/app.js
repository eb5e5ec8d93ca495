// The page's state, and what changes it.
import { startComposer } from './composer.js';
import { button, byId, element } from './dom.js';
import { followEnd, scrollToEnd } from './scroll.js';
import { call, post, stayConnected } from './server.js';
import { renderMessage, renderStamp } from './thread.js';

const TYPING_MS = 25_000;
const ROLE_NOTES = {
  viewer: 'A viewer can ask about the books and cannot change them.',
  stranger: 'This number is not one of the users, so Kontor will not answer.',
  customer: 'A customer gets answers once the admin has sent /customerchat on.',
};

const bubbles = new Map();
const drawn = new Map();
/** A timer for each chat in which Kontor is typing. */
const typing = new Map();
const unread = new Set();
let scene = { people: [] };
let chat = sessionStorage.getItem('chat');
let presence = 'connecting…';
/** Counts the requests for the scene, so that a late answer does not replace a newer one. */
let refreshes = 0;
let sending = Promise.resolve();
const composer = startComposer({ chat, send, showProblem });

/** One at a time, so that quick messages arrive in the order they were written. */
function send(to, message) {
  showProblem('');
  sending = sending
    .then(() => post(to, message))
    .then(
      () => true,
      (error) => showProblem(error.message),
    );
  return sending;
}

function showProblem(text) {
  Object.assign(byId('problem'), { textContent: text, hidden: !text });
}

function setTyping(where, isTyping) {
  clearTimeout(typing.get(where));
  if (isTyping) typing.set(where, setTimeout(setTyping, TYPING_MS, where, false));
  else typing.delete(where);
  drawPresence();
}

function onScene(next) {
  scene = next;
  const suggestions = scene.suggestions.map((text) => button('suggestion', () => composer.suggest(text), text));
  byId('suggestions').replaceChildren(...suggestions);
  byId('no-model').hidden = scene.hasModel;
  drawSamples();
  openChat(scene.people.some((person) => person.chat === chat) ? chat : scene.people[0]?.chat);
}

function onEvent(event) {
  if (event.type === 'typing') setTyping(event.chat, true);
  if (event.type === 'bubble') onBubble(event.bubble);
  if (event.type === 'history') {
    presence = 'online';
    showProblem('');
    bubbles.clear();
    for (const bubble of event.bubbles) bubbles.set(bubble.id, bubble);
    openChat(chat);
    for (const person of scene.people) setTyping(person.chat, event.typing.includes(person.chat));
  }
  if (event.bubble?.status === 'sent') scrollToEnd();
}

function onBubble(bubble) {
  bubbles.set(bubble.id, bubble);
  if (bubble.chat === chat) drawBubble(bubble);
  if (bubble.from !== 'kontor') return;
  setTyping(bubble.chat, false);
  refreshScene();
  if (bubble.chat === chat) return;
  unread.add(bubble.chat);
  drawPeople();
}

/** A message may have added a customer, who can then be played, or have led to the next step. */
async function refreshScene() {
  const mine = ++refreshes;
  const next = await call('GET', 'scene').catch(() => scene);
  if (mine !== refreshes) return;
  const hasNewPeople = JSON.stringify(next.people) !== JSON.stringify(scene.people);
  scene = next;
  if (hasNewPeople) drawPeople();
  drawSamples();
}

function onLost(error) {
  presence = 'reconnecting…';
  drawPresence();
  if (error?.status) showProblem(error.message);
}

function openChat(next) {
  chat = next;
  composer.open(chat);
  unread.delete(chat);
  drawn.clear();
  byId('thread').replaceChildren();
  for (const bubble of bubbles.values()) if (bubble.chat === chat) drawBubble(bubble);
  const role = scene.people.find((person) => person.chat === chat)?.role;
  const note = ROLE_NOTES[role];
  byId('suggestions').hidden = role === 'customer';
  Object.assign(byId('role-note'), { textContent: note ?? '', hidden: !note });
  drawPeople();
  drawPresence();
  scrollToEnd();
}

/** Only the ticks of a drawn message change, so that a voice note keeps playing and focus stays where it is. */
function drawBubble(bubble) {
  if (drawn.has(bubble.id)) return drawn.get(bubble.id).querySelector('.stamp').replaceWith(renderStamp(bubble));
  const node = renderMessage(bubble, {
    quoted: bubbles.get(bubble.quotedId),
    onTap: (choice) => send(bubble.chat, { choice, listLabel: bubble.listLabel, quotedId: bubble.id }),
    onReply: () => composer.replyTo(bubble),
  });
  drawn.set(bubble.id, byId('thread').appendChild(node));
}

function drawPeople() {
  const options = scene.people.map(({ chat: value, name, role }) => {
    const label = name.toLowerCase().includes(role) ? name : `${name} (${role})`;
    return element('option', { value, selected: value === chat }, unread.has(value) ? `${label} ●` : label);
  });
  byId('person').replaceChildren(...options);
}

function drawPresence() {
  const isTyping = presence === 'online' && typing.has(chat);
  byId('presence').textContent = isTyping ? 'typing…' : presence;
  byId('typing').hidden = !isTyping;
}

function drawSamples() {
  byId('samples').hidden = false;
  byId('samples-state').textContent = scene.hasSamples ? 'Sample books are in.' : 'New here? Take a short tour.';
  byId('samples-toggle').textContent = scene.hasSamples ? 'Remove sample books' : 'Add sample books';
  const { hint, label } = scene.step ?? {};
  byId('step').hidden = !hint;
  byId('step-hint').textContent = hint ?? '';
  Object.assign(byId('step-take'), { textContent: label ?? '', hidden: !label, disabled: false });
}

/** The button stays off until Kontor's answer brings the next step. */
async function takeStep({ currentTarget: take }) {
  take.disabled = true;
  try {
    openChat((await call('POST', 'step')).chat);
  } catch (error) {
    showProblem(error.message);
    refreshScene();
  }
}

async function toggleSamples({ currentTarget: toggle }) {
  toggle.disabled = true;
  try {
    await call(scene.hasSamples ? 'DELETE' : 'PUT', 'samples');
    onScene(await call('GET', 'scene'));
  } catch (error) {
    showProblem(error.message);
  }
  toggle.disabled = false;
}

byId('person').onchange = ({ target }) => openChat(target.value);
byId('step-take').onclick = takeStep;
byId('samples-toggle').onclick = toggleSamples;
addEventListener('pagehide', () => sessionStorage.setItem('chat', chat));
followEnd();
stayConnected({ onScene, onEvent, onLost });
