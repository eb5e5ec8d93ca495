// Keeps the newest message in view, unless the reader has scrolled up.
import { byId } from './dom.js';

const NEAR_END_PX = 80;
const scroller = byId('scroller');
let isFollowing = true;
let lastTop = 0;

export function scrollToEnd() {
  isFollowing = true;
  scroller.scrollTop = scroller.scrollHeight;
  lastTop = scroller.scrollTop;
}

export function followEnd() {
  scroller.onscroll = () => {
    const isNearEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < NEAR_END_PX;
    // A message can arrive between a scroll and its event, so only a move upwards stops following.
    if (isNearEnd || scroller.scrollTop < lastTop) isFollowing = isNearEnd;
    lastTop = scroller.scrollTop;
  };
  // The view shrinks too, for a reply bar, a growing draft or a phone's keyboard.
  const observer = new ResizeObserver(() => isFollowing && scrollToEnd());
  for (const node of [scroller, ...scroller.children]) observer.observe(node);
}
