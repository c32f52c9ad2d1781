// The axes of a chart of rain against time, and the shapes that are drawn on them.
import { svg } from './elements.js';
import { DAY_MS, dayText } from './time.js';

/** @import { Period } from './time.js' */

const LEFT = 58;
const RIGHT = 4;
const TOP = 16;
const WIDTH = 406;
const HEIGHT = 100;
const BAR_FOOT = 1.5;
const DAY_LABEL_WIDTH = 50;
const MOST_TICKS = 4;
const TICKS_MM = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500];

export class Chart {
  #span;
  #tickMm;

  /**
   * @param {Period} span
   * @param {number} highestMm
   */
  constructor(span, highestMm) {
    this.#span = span;
    this.#tickMm = TICKS_MM.find(tickMm => MOST_TICKS * tickMm >= highestMm) ?? Math.ceil(highestMm / MOST_TICKS);
    this.topMm = this.#tickMm * Math.ceil(highestMm / this.#tickMm);
  }

  /**
   * @param {string} title
   * @param {Element[]} shapes
   */
  draw(title, shapes) {
    const viewBox = `0 0 ${LEFT + WIDTH + RIGHT} ${TOP + HEIGHT + 20}`;
    return svg('svg', { viewBox, role: 'img', 'aria-label': title }, ...this.#rainAxis(), ...this.#timeAxis(), ...shapes);
  }

  /**
   * @param {string} className
   * @param {Period} period
   * @param {number} lowMm
   * @param {number} highMm
   */
  block(className, period, lowMm, highMm) {
    const x = this.#x(period.start);
    const y = this.#y(highMm);
    return svg('rect', { class: className, x, y, width: this.#x(period.end) - x, height: this.#y(lowMm) - y });
  }

  /**
   * @param {string} className
   * @param {number} mm
   * @param {Period} period
   */
  line(className, mm, period = this.#span) {
    return svg('path', { class: className, d: `M${this.#x(period.start)} ${this.#y(mm)}H${this.#x(period.end)}` });
  }

  /**
   * A bar has a foot below the axis, so that a dry period shows too.
   * @param {string} className
   * @param {Period} period
   * @param {number} mm
   */
  bar(className, period, mm) {
    const width = this.#x(period.end) - this.#x(period.start);
    const height = this.#y(0) - this.#y(mm) + BAR_FOOT;
    const x = this.#x(period.start) + 0.15 * width;
    return svg('rect', { class: className, x, y: this.#y(mm), width: 0.7 * width, height });
  }

  /**
   * @param {number} time
   * @param {string} label
   */
  moment(time, label) {
    const x = this.#x(time);
    const anchor = x > LEFT + WIDTH - DAY_LABEL_WIDTH / 2 ? 'end' : 'middle';
    return [
      svg('path', { class: 'moment', d: `M${x} ${TOP - 2}V${TOP + HEIGHT}` }),
      svg('text', { class: 'moment-label', x, y: TOP - 4, 'text-anchor': anchor }, label),
    ];
  }

  #rainAxis() {
    const shapes = [];
    for (let mm = 0; mm <= this.topMm; mm += this.#tickMm) {
      const label = mm === this.topMm ? `${mm} mm` : `${mm}`;
      shapes.push(this.line('grid', mm));
      shapes.push(svg('text', { x: LEFT - 4, y: this.#y(mm) + 4, 'text-anchor': 'end' }, label));
    }
    return shapes;
  }

  #timeAxis() {
    const firstMidnight = DAY_MS * Math.ceil(this.#span.start / DAY_MS);
    const shapes = [];
    let freeFromX = LEFT;
    for (let midnight = firstMidnight; midnight < this.#span.end; midnight += DAY_MS) {
      const x = this.#x(midnight);
      const hasRoom = x >= freeFromX && x + DAY_LABEL_WIDTH <= LEFT + WIDTH + RIGHT;
      shapes.push(svg('path', { class: 'grid', d: `M${x} ${TOP}v${HEIGHT + (hasRoom ? 14 : 0)}` }));
      if (!hasRoom) continue;
      shapes.push(svg('text', { x: x + 3, y: TOP + HEIGHT + 14 }, dayText(midnight)));
      freeFromX = x + DAY_LABEL_WIDTH;
    }
    return shapes;
  }

  /** @param {number} time */
  #x(time) {
    const share = (time - this.#span.start) / (this.#span.end - this.#span.start);
    return LEFT + WIDTH * Math.min(1, Math.max(0, share));
  }

  /** @param {number} mm */
  #y(mm) {
    return TOP + HEIGHT * (1 - mm / this.topMm);
  }
}
