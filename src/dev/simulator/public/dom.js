// Nodes are built, never parsed from strings, so that what anyone wrote stays text.

const SVG = 'http://www.w3.org/2000/svg';

export function byId(id) {
  return document.getElementById(id);
}

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function button(className, onclick, ...children) {
  return element('button', { type: 'button', className, onclick }, ...children);
}

/** With no label, the icon is decoration. */
export function icon(name, label) {
  const svg = document.createElementNS(SVG, 'svg');
  const use = svg.appendChild(document.createElementNS(SVG, 'use'));
  use.setAttribute('href', `/simulator/assets/icons.svg#${name}`);
  if (label) svg.setAttribute('role', 'img');
  svg.setAttribute(label ? 'aria-label' : 'aria-hidden', label ?? 'true');
  return svg;
}
