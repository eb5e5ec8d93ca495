// A picture or a document in a message.
import { element, icon } from './dom.js';

export function renderFile(id, { name, size, isPicture }) {
  const href = `/simulator/files/${encodeURIComponent(id)}`;
  const details = element('span', {}, name, element('small', {}, formatSize(size)));
  const download = element('a', { className: 'document', href, download: name }, icon('document'), details);
  if (!isPicture) return download;
  const image = element('img', { src: href, alt: name });
  const picture = element('a', { className: 'picture', href, target: '_blank' }, image);
  image.onerror = () => picture.replaceWith(download);
  return picture;
}

function formatSize(bytes) {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
