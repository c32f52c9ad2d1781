// How a probability is worded and shaded.
import { html, svg } from './elements.js';

const NO_FORECAST = { label: 'no forecast', colour: '#9aa1ab' };

// The steps differ in lightness, so they read without colour too.
const SHADES = [
  { from: 0, label: 'under 1%', colour: '#ffffff' },
  { from: 0.01, label: '1%+', colour: '#fdf0b8' },
  { from: 0.05, label: '5%+', colour: '#fdc96b' },
  { from: 0.1, label: '10%+', colour: '#f98f45' },
  { from: 0.2, label: '20%+', colour: '#e2523a' },
  { from: 0.4, label: '40%+', colour: '#ab1f55' },
  { from: 0.7, label: '70%+', colour: '#45106b' },
];

/** @param {number | null} probability */
export function chanceText(probability) {
  if (probability === null) return NO_FORECAST.label;
  if (probability < 0.01) return 'under 1%';
  if (probability > 0.99) return 'over 99%';
  return `${Math.round(100 * probability)}%`;
}

/** @param {number | null} probability */
export function chanceColour(probability) {
  const shade = SHADES.findLast(({ from }) => probability !== null && probability >= from);
  return (shade ?? NO_FORECAST).colour;
}

export function chanceLegend() {
  return [...SHADES, NO_FORECAST].map(({ label, colour }) => {
    const dot = svg('circle', { cx: 6, cy: 6, r: 5.5, fill: colour });
    return html('li', {}, svg('svg', { viewBox: '0 0 12 12' }, dot), label);
  });
}
