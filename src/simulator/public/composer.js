// The bar at the bottom: typing, attaching and recording.
import { byId } from './dom.js';
import { formatSeconds } from './voice.js';

const form = byId('composer');
const input = byId('text');

/** `send` resolves to whether the draft was taken. */
export function startComposer({ send, showProblem }) {
  let recorder;

  function showMode() {
    form.dataset.mode = recorder ? 'recording' : input.value.trim() ? 'text' : 'empty';
  }

  function setText(text) {
    input.value = text;
    showMode();
    input.focus();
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
    if (target.files[0]) send({ audio: target.files[0] });
    target.value = '';
  };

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
