// The player in a voice message.
import { button, element, icon } from './dom.js';

export function renderVoice(id) {
  const audio = element('audio', { preload: 'metadata', src: `/simulator/recordings/${encodeURIComponent(id)}` });
  const toggle = button('icon', () => (audio.paused ? audio.play() : audio.pause()));
  const position = element('input', { type: 'range', max: 1, step: 0.01, value: 0, ariaLabel: 'Position' });
  const time = element('span');
  const player = element('div', { className: 'voice' }, audio, toggle, position, time);

  function drawToggle() {
    toggle.ariaLabel = audio.paused ? 'Play' : 'Pause';
    toggle.replaceChildren(icon(audio.paused ? 'play' : 'pause'));
  }

  function drawTime() {
    // Some browsers record without noting the length.
    const length = Number.isFinite(audio.duration) ? audio.duration : 0;
    position.disabled = !length;
    position.value = length && audio.currentTime / length;
    time.textContent = formatSeconds(audio.currentTime || length);
  }

  audio.onplay = audio.onpause = drawToggle;
  audio.ondurationchange = audio.ontimeupdate = drawTime;
  audio.onended = () => audio.load();
  audio.onerror = () => player.replaceWith(element('em', {}, 'Voice message'));
  position.oninput = () => {
    audio.currentTime = position.value * audio.duration;
  };
  drawToggle();
  drawTime();
  return player;
}

export function formatSeconds(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}
