// The bar at the bottom: typing, attaching and recording.
import { byId } from './dom.js';
import { formatSeconds } from './voice.js';

const AUDIO = /\.(ogg|oga|opus|mp3|m4a|aac|amr|wav|flac|webm)$/i;
const form = byId('composer');
const input = byId('text');

/** `send` resolves to whether the draft was taken. */
export function startComposer({ send, showProblem }) {
  let recorder;
  /** Photos and documents that wait for their caption. */
  let files = [];

  function showMode() {
    form.dataset.mode = recorder ? 'recording' : input.value.trim() || files.length > 0 ? 'text' : 'empty';
  }

  function setText(text) {
    input.value = text;
    showMode();
    input.focus();
  }

  function setFiles(chosen) {
    files = chosen;
    byId('attached').hidden = files.length === 0;
    byId('attached-names').textContent = files.map(({ name }) => name).join(', ');
    input.placeholder = files.length > 0 ? 'Caption' : 'Message';
    setText(input.value);
  }

  /** Audio goes at once, since it takes no caption. */
  function attach(chosen) {
    const isAudio = ({ name, type }) => type.startsWith('audio/') || AUDIO.test(name);
    for (const audio of chosen.filter(isAudio)) send({ audio });
    setFiles([...files, ...chosen.filter((file) => !isAudio(file))]);
  }

  /** As on a phone, an album is one message for each file, and the first has the caption. */
  async function sendFiles(caption) {
    const album = files;
    setFiles([]);
    setText('');
    for (const [index, file] of album.entries()) {
      if (await send({ file, caption: index === 0 ? caption : '' })) continue;
      setFiles([...album.slice(index), ...files]);
      return index === 0 && setText(caption);
    }
  }

  function stopRecording() {
    const stopped = recorder.stop();
    recorder = undefined;
    setText(input.value);
    return stopped;
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (recorder) return send({ audio: await stopRecording() });
    const text = input.value;
    if (files.length > 0) return sendFiles(text);
    if (!text.trim()) return;
    setText('');
    if (!(await send({ text }))) setText([text, input.value].filter(Boolean).join('\n'));
  };
  form.onkeydown = (event) => {
    if (event.key === 'Escape' && recorder) stopRecording();
  };
  input.oninput = showMode;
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
  byId('detach').onclick = () => setFiles([]);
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
      showMode();
      byId('send').focus();
    } catch {
      showProblem('The microphone is not available. Allow it for this page, or attach an audio file.');
    }
    record.disabled = false;
  };
  setText(input.value);
}

async function startRecording() {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true });
  // Phones send Ogg. Only some browsers can record it, and the others use their own format.
  const mimeType = ['audio/ogg; codecs=opus'].find((type) => MediaRecorder.isTypeSupported(type));
  const recorder = new MediaRecorder(stream, { mimeType });
  const recorded = new Promise((resolve) => {
    recorder.ondataavailable = ({ data }) => resolve(data);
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
