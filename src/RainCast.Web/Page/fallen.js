// The rain that has fallen at a station. An hour of which nothing is known is never shown as dry.
import { html, svg } from './elements.js';
import { HOUR_MS, parsePeriod, timeOfLead, timeText } from './time.js';

/** @import { Basis, FallenWindow, Run } from './api.js' */
/** @import { Chart } from './chart.js' */
/** @import { Period } from './time.js' */

// As far back from the run time as the API looks.
const LOOK_BACK_HOURS = 72;

/** @type {Record<Basis, string>} */
const BASIS_TEXTS = {
  gauge: 'measured',
  'gauge-and-forecast': 'partly measured',
  forecast: 'estimated from forecasts',
};

/** @param {Basis} basis */
export function basisText(basis) {
  return BASIS_TEXTS[basis];
}

/** @param {number} mm */
export function mmText(mm) {
  return `${Math.round(10 * mm) / 10} mm`;
}

export class Fallen {
  #windows;
  #endName;

  /**
   * @param {FallenWindow[]} windows Oldest first.
   * @param {Run} run
   * @param {number | null} now Null in a case study.
   */
  constructor(windows, run, now) {
    this.#windows = windows.map(window => ({ ...window, ...parsePeriod(window) }));
    this.#endName = now === null ? 'run time' : 'now';
    this.span = {
      start: Math.min(timeOfLead(run, -LOOK_BACK_HOURS), this.#windows[0]?.start ?? Infinity),
      end: now ?? timeOfLead(run, 0),
    };
  }

  get highestMm() {
    return Math.max(0, ...this.#windows.map(window => window.mm));
  }

  /** The total, how it is known, and for how long nothing is. */
  summary() {
    const heading = `Fallen from ${timeText(this.span.start)} to ${this.#endName}: `;
    if (this.#windows.length === 0) return [heading, html('b', {}, 'unknown'), '.'];

    const total = html('b', {}, mmText(sum(this.#windows.map(window => window.mm))));
    const shares = this.#shares().join(', ');
    const unknownHours = Math.ceil(sum(this.#gaps().map(gap => gap.end - gap.start)) / HOUR_MS);
    if (unknownHours === 0) return [heading, total, ` (${shares}).`];
    const knownHours = Math.round(sum(this.#windows.map(window => window.end - window.start)) / HOUR_MS);
    return [heading, total, ` in ${knownHours} h (${shares}), and `, html('b', {}, `${unknownHours} h unknown`), '.'];
  }

  /**
   * Drawn under the fan, whose first windows may be past.
   * @param {Chart} chart
   */
  unknownShapes(chart) {
    return this.#gaps().map(gap => chart.block('fallen unknown', gap, 0, chart.topMm));
  }

  /** @param {Chart} chart */
  knownShapes(chart) {
    const bars = this.#windows.map(window => {
      const bar = chart.bar(`fallen ${window.basis}`, window, window.mm);
      bar.append(svg('title', {}, `${mmText(window.mm)} to ${timeText(window.end)}, ${basisText(window.basis)}`));
      return bar;
    });
    return [...bars, ...chart.moment(this.span.end, this.#endName)];
  }

  legend() {
    const kinds = Object.entries(BASIS_TEXTS).filter(([basis]) => this.#windows.some(window => window.basis === basis));
    if (this.#gaps().length > 0) kinds.push(['unknown', 'unknown']);
    const items = kinds.map(([kind, text]) => {
      const swatch = svg('rect', { class: `fallen ${kind}`, x: 1, y: 1, width: 12, height: 12 });
      return html('li', {}, svg('svg', { viewBox: '0 0 14 14' }, swatch), text);
    });
    return html('ul', { class: 'legend' }, html('li', {}, 'Fallen:'), ...items);
  }

  #shares() {
    return Object.entries(BASIS_TEXTS).flatMap(([basis, text]) => {
      const amounts = this.#windows.filter(window => window.basis === basis).map(window => window.mm);
      if (amounts.length === this.#windows.length) return [text];
      return amounts.length > 0 ? [`${mmText(sum(amounts))} ${text}`] : [];
    });
  }

  /** @returns {Period[]} */
  #gaps() {
    const gaps = [];
    let knownUntil = this.span.start;
    for (const window of this.#windows) {
      if (window.start > knownUntil) gaps.push({ start: knownUntil, end: window.start });
      knownUntil = Math.max(knownUntil, window.end);
    }
    if (knownUntil < this.span.end) gaps.push({ start: knownUntil, end: this.span.end });
    return gaps;
  }
}

/** @param {number[]} values */
function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}
