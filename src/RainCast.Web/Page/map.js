// The coasts and the stations' markers, with panning and zooming.
import { svg } from './elements.js';
import { Frame } from './frame.js';

/** @import { Coastlines } from './api.js' */
/** @import { Place } from './frame.js' */

/** @typedef {{ place: Place, element: Element }} Marker Its element is drawn round the origin, with a radius of 1. */

const WORLD_WIDTH = 36000;
const NEAREST_UNITS_PER_PIXEL = 0.02;
const FURTHEST_UNITS_PER_PIXEL = 120;

export class StationMap {
  #root;
  #ground = svg('g');
  #markerLayer = svg('g');
  /** @type {Marker[]} */
  #markers = [];
  /** @type {Frame | null} */
  #frame = null;
  #framedPlaces = '';
  #centre = { x: 0, y: 0 };
  #unitsPerPixel = 1;

  /** @param {SVGSVGElement} root */
  constructor(root) {
    this.#root = root;
    root.append(this.#ground, this.#markerLayer);
    root.addEventListener('pointermove', event => this.#drag(event));
    new ResizeObserver(() => this.zoom(1)).observe(root);
  }

  /** @param {Coastlines} coastlines */
  drawCoasts(coastlines) {
    const land = svg('path', { class: 'land', d: pathOf(coastlines.land) });
    const borders = svg('path', { class: 'borders', d: pathOf(coastlines.borders) });
    const copies = [-WORLD_WIDTH, WORLD_WIDTH].map(x => svg('use', { href: '#world', x }));
    this.#ground.replaceChildren(svg('g', { id: 'world' }, land, borders), ...copies);
  }

  /** @param {Marker[]} markers The last is on top. */
  show(markers) {
    this.#markers = markers;
    this.#markerLayer.replaceChildren(...markers.map(marker => marker.element));
    this.#fit(markers.map(marker => marker.place));
    this.zoom(1);
  }

  /** @param {number} factor */
  zoom(factor) {
    if (!this.#frame) return;
    this.#unitsPerPixel = clamp(this.#unitsPerPixel / factor, NEAREST_UNITS_PER_PIXEL, FURTHEST_UNITS_PER_PIXEL);
    this.#setViewBox();
    this.#placeMarkers(this.#frame);
  }

  /**
   * Keeps the user's view unless the stations have changed.
   * @param {Place[]} places
   */
  #fit(places) {
    const key = places.map(place => `${place.latitude},${place.longitude}`).sort().join();
    if (key === this.#framedPlaces || places.length === 0) return;
    const frame = new Frame(places);
    const pixels = this.#root.getBoundingClientRect();
    this.#framedPlaces = key;
    this.#frame = frame;
    this.#centre = { ...frame.centre };
    this.#unitsPerPixel = Math.max(frame.width / pixels.width, frame.height / pixels.height);
    this.#ground.setAttribute('transform', `scale(${frame.squeeze} -1)`);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    if (!event.buttons || !this.#frame) return;
    this.#centre.x -= event.movementX * this.#unitsPerPixel;
    this.#centre.y -= event.movementY * this.#unitsPerPixel;
    this.#setViewBox();
  }

  #setViewBox() {
    const pixels = this.#root.getBoundingClientRect();
    const width = pixels.width * this.#unitsPerPixel;
    const height = pixels.height * this.#unitsPerPixel;
    this.#root.setAttribute('viewBox', `${this.#centre.x - width / 2} ${this.#centre.y - height / 2} ${width} ${height}`);
  }

  /** @param {Frame} frame */
  #placeMarkers(frame) {
    const spacingPixels = this.#root.getBoundingClientRect().width / Math.sqrt(this.#markers.length);
    const radius = this.#unitsPerPixel * clamp(spacingPixels / 9, 3, 8);
    for (const { place, element } of this.#markers) {
      const { x, y } = frame.project(place);
      element.setAttribute('transform', `translate(${x} ${y}) scale(${radius})`);
    }
  }
}

/** @param {number[][]} lines */
function pathOf(lines) {
  return lines.map(([x, y, ...steps]) => `M${x} ${y}l${steps.join(' ') || '0 0'}`).join('');
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.min(most, Math.max(least, value));
}
