// The bar at the bottom: typing, attaching, quoting and recording. Each chat has a draft of its own.
import { byId } from './dom.js';
import { renderQuote } from './thread.js';
import { formatSeconds } from './voice.js';

const AUDIO = /\.(ogg|oga|opus|mp3|m4a|aac|amr|wav|flac|webm)$/i;
const form = byId('composer');
const input = byId('text');

const isAudio = ({ name, type }) => type.startsWith('audio/') || AUDIO.test(name);

/** `send` resolves to whether the message was taken. */
export function startComposer({ chat, send, showProblem }) {
  const drafts = new Map();
  let recorder;

  /** `files` wait for their caption, or for another try. `quote` is the bubble that the draft replies to. */
  function draftOf(where) {
    if (!drafts.has(where)) drafts.set(where, { text: '', files: [], quote: undefined });
    return drafts.get(where);
  }

  function draw() {
    const { text, files, quote } = draftOf(chat);
    if (input.value !== text) input.value = text;
    input.placeholder = files.every(isAudio) ? 'Message' : 'Caption';
    form.dataset.mode = recorder ? 'recording' : text.trim() || files.length > 0 ? 'text' : 'empty';
    byId('attached').hidden = files.length === 0;
    byId('attached-names').textContent = files.map(({ name }) => name).join(', ');
    byId('replying').hidden = !quote;
    byId('replying-to').replaceChildren(...(quote ? renderQuote(quote) : []));
  }

  function edit(changes) {
    Object.assign(draftOf(chat), changes);
    draw();
    input.focus();
  }

  /** Puts what was not sent before whatever has been written in that chat since. */
  function giveBack(where, { text = '', files = [], quote }) {
    const draft = draftOf(where);
    draft.text = [text, draft.text].filter(Boolean).join('\n');
    draft.files = [...files, ...draft.files];
    draft.quote ??= quote;
    draw();
  }

  function takeQuote() {
    const { quote } = draftOf(chat);
    if (quote) edit({ quote: undefined });
    return quote;
  }

  /** As on a phone, each file is one message. The first message has the quote, and the first that can has the text. */
  async function submit(where, { text = '', files = [], quote }) {
    const [file, ...rest] = files;
    if (!file && !text.trim()) return;
    const message = !file ? { text } : isAudio(file) ? { audio: file } : { file, caption: text };
    if (!(await send(where, { ...message, quotedId: quote?.id }))) return giveBack(where, { text, files, quote });
    await submit(where, { text: message.audio ? text : '', files: rest });
  }

  /** Audio goes at once, since it takes no caption. */
  function attach(chosen) {
    if (chosen.some(isAudio)) submit(chat, { files: chosen.filter(isAudio), quote: takeQuote() });
    edit({ files: [...draftOf(chat).files, ...chosen.filter((file) => !isAudio(file))] });
  }

  function stopRecording() {
    const stopped = recorder.stop();
    recorder = undefined;
    edit({});
    return stopped;
  }

  async function open(next) {
    const left = chat;
    // What was typed before the page knew its people belongs to the first chat.
    if (!left) drafts.set(next, draftOf(left));
    chat = next;
    draw();
    if (recorder && next !== left) giveBack(left, { files: [await stopRecording()] });
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (recorder) return submit(chat, { quote: takeQuote(), files: [await stopRecording()] });
    const { text, files } = draftOf(chat);
    if (!text.trim() && files.length === 0) return;
    edit({ text: '', files: [] });
    await submit(chat, { text, files, quote: takeQuote() });
  };
  form.onkeydown = (event) => {
    if (event.key === 'Escape' && recorder) stopRecording();
  };
  byId('cancel-reply').onclick = takeQuote;
  addEventListener('keydown', ({ key }) => key === 'Escape' && takeQuote());
  input.oninput = () => edit({ text: input.value });
  input.onkeydown = (event) => {
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  };

  byId('attach').onclick = () => byId('file').click();
  byId('file').onchange = ({ target }) => {
    attach([...target.files]);
    target.value = '';
  };
  byId('detach').onclick = () => edit({ files: [] });
  addEventListener('dragover', (event) => event.dataTransfer.types.includes('Files') && event.preventDefault());
  for (const type of ['drop', 'paste']) {
    addEventListener(type, (event) => {
      const given = [...(event.dataTransfer ?? event.clipboardData).files];
      if (given.length === 0) return;
      event.preventDefault();
      attach(given);
    });
  }

  byId('discard').onclick = stopRecording;
  byId('record').onclick = async ({ currentTarget: record }) => {
    record.disabled = true;
    try {
      recorder = await startRecording();
      draw();
      byId('send').focus();
    } catch {
      showProblem('The microphone is not available. Allow it for this page, or attach an audio file.');
    }
    record.disabled = false;
  };
  edit({ text: input.value });
  return {
    open,
    replyTo: (quote) => edit({ quote }),
    suggest: (text) => submit(chat, { text, quote: takeQuote() }),
  };
}

async function startRecording() {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true });
  // Phones send Ogg. Only some browsers can record it, and the others use their own format.
  const mimeType = ['audio/ogg; codecs=opus'].find((type) => MediaRecorder.isTypeSupported(type));
  const recorder = new MediaRecorder(stream, { mimeType });
  const recorded = new Promise((resolve) => {
    recorder.ondataavailable = ({ data }) =>
      resolve(new File([data], 'Voice message', { type: data.type || 'audio/ogg' }));
  });
  const startedAt = Date.now();
  const showTime = () => {
    byId('recording').textContent = `● Recording ${formatSeconds((Date.now() - startedAt) / 1000)}`;
  };
  const timer = setInterval(showTime, 250);
  showTime();
  recorder.start();
  return {
    stop() {
      clearInterval(timer);
      recorder.stop();
      for (const track of stream.getTracks()) track.stop();
      return recorded;
    },
  };
}
