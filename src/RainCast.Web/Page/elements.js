// Everything on the page is made through these, and text only ever becomes text nodes.
const fill = (node, attributes, children) => {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
};

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const after = (time, hours) => new Date(Date.parse(time) + hours * 3600e3);
export const day = time => new Date(time).toLocaleDateString('en-GB', { weekday: 'short', day: 'numeric', month: 'short', timeZone: 'UTC' }).replace(',', '');
export const moment = time => `${day(time)} ${new Date(time).toISOString().slice(11, 16)}`;
export const percent = p => p === null ? 'no forecast' : p < 0.01 ? 'under 1%' : p > 0.99 ? 'over 99%' : `${Math.round(100 * p)}%`;
