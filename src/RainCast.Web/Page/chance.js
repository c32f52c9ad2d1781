// How a probability is worded and shaded.
import { html, svg } from './elements.js';

const NO_FORECAST = { label: 'no forecast', colour: '#9aa1ab' };

// The steps differ in lightness, so they read without colour too. They are blue, since yellow to red is for warnings.
const SHADES = [
  { from: 0, label: 'under 1%', colour: '#ffffff' },
  { from: 0.01, label: '1%+', colour: '#dcf1f7' },
  { from: 0.05, label: '5%+', colour: '#a8dbec' },
  { from: 0.1, label: '10%+', colour: '#69b8e0' },
  { from: 0.2, label: '20%+', colour: '#3187cc' },
  { from: 0.4, label: '40%+', colour: '#1c50a8' },
  { from: 0.7, label: '70%+', colour: '#15195e' },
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
