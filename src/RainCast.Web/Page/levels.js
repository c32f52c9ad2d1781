// How a warning level is ranked, worded and drawn.
import { html, svg } from './elements.js';

/** @import { Level } from './api.js' */

// Each sign has its own shape, so it reads without colour too. It is drawn round a dot of radius 1.
const LEVELS = {
  yellow: { gravity: 1, name: 'Yellow', outline: 'M0 -2.7L2.35 1.35H-2.35Z' },
  orange: { gravity: 2, name: 'Orange', outline: 'M0 -2.3L2.3 0L0 2.3L-2.3 0Z' },
  red: { gravity: 3, name: 'Red', outline: 'M-1.8 -1.8H1.8V1.8H-1.8Z' },
};

/** @param {Level | null} level */
export function gravity(level) {
  return level ? LEVELS[level].gravity : 0;
}

/**
 * @param {{ level: Level | null }} a
 * @param {{ level: Level | null }} b
 */
export function gravestFirst(a, b) {
  return gravity(b.level) - gravity(a.level);
}

/** @param {Level} level */
export function levelName(level) {
  return LEVELS[level].name;
}

/** @param {Level} level */
export function levelSign(level) {
  return svg('path', { class: `sign ${level}`, d: LEVELS[level].outline });
}

/**
 * The sign, to stand in text.
 * @param {Level} level
 */
export function levelIcon(level) {
  return svg('svg', { class: 'icon', viewBox: '-2.8 -2.9 5.6 5.6', 'aria-hidden': 'true' }, levelSign(level));
}

export function levelLegend() {
  /** @type {Level[]} */
  const levels = ['yellow', 'orange', 'red'];
  return levels.map(level => html('li', {}, levelIcon(level), levelName(level)));
}
