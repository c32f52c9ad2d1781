import { html, percent, svg } from './elements.js';

// From each probability up. The steps differ in lightness, so they read without colour too.
const SHADES = [[0, '#ffffff'], [0.01, '#fdf0b8'], [0.05, '#fdc96b'], [0.1, '#f98f45'], [0.2, '#e2523a'], [0.4, '#ab1f55'], [0.7, '#45106b']];
const NO_FORECAST = '#9aa1ab';

const shade = p => p === null ? NO_FORECAST : SHADES.findLast(([from]) => p >= from)[1];

export const legend = () => [...SHADES.map(([from, colour]) => [from ? `${100 * from}%+` : 'under 1%', colour]), ['no forecast', NO_FORECAST]]
  .map(([label, colour]) => html('li', {}, svg('svg', { viewBox: '0 0 12 12' }, svg('circle', { cx: 6, cy: 6, r: 5.5, fill: colour })), label));

// Units are hundredths of a degree, with longitudes shortened as at the stations' latitude.
export class StationMap {
  #root; #onChoose; #view; #places = '';
  #ground = svg('g');
  #dots = svg('g');

  constructor(root, onChoose) {
    this.#root = root;
    this.#onChoose = onChoose;
    root.append(this.#ground, this.#dots);
    root.addEventListener('pointermove', event => event.buttons && this.#view && this.#pan(event.movementX, event.movementY));
    new ResizeObserver(() => this.zoom(1)).observe(root);
  }

  drawCoasts({ land, borders }) {
    const path = lines => lines.map(([x, y, ...steps]) => `M${x} ${y}l${steps.join(' ') || '0 0'}`).join('');
    this.#ground.append(svg('g', { id: 'world' }, svg('path', { class: 'land', d: path(land) }), svg('path', { class: 'borders', d: path(borders) })),
      ...[-36000, 36000].map(x => svg('use', { href: '#world', x })));
  }

  show(stations, lead, chosenId) {
    this.#frame(stations);
    this.#dots.replaceChildren(...stations.toSorted((a, b) => a.probabilities[lead] - b.probabilities[lead]).map(station => {
      const p = station.probabilities[lead] ?? null;
      const dot = svg('circle', {
        cx: this.#view.east(station), cy: -100 * station.latitude, fill: shade(p),
        class: `${station.stationId === chosenId ? 'chosen' : ''} ${p !== null && !station.calibrated[lead] ? 'raw' : ''}`,
      }, svg('title', {}, `${station.name || station.stationId}: ${percent(p)}`));
      dot.addEventListener('click', () => this.#onChoose(station.stationId));
      return dot;
    }));
    this.zoom(1);
  }

  zoom(factor) {
    if (!this.#view) return;
    const view = this.#view, { width, height } = this.#root.getBoundingClientRect();
    view.unitsPerPixel = Math.min(120, Math.max(0.02, (view.unitsPerPixel ?? Math.max(view.width / width, view.height / height)) / factor));
    this.#pan(0, 0);
    const radius = view.unitsPerPixel * Math.min(8, Math.max(3, width / 9 / Math.sqrt(this.#dots.children.length)));
    for (const dot of this.#dots.children) dot.setAttribute('r', radius);
  }

  #pan(right, down) {
    const view = this.#view, { width, height } = this.#root.getBoundingClientRect();
    view.x -= right * view.unitsPerPixel;
    view.y -= down * view.unitsPerPixel;
    const [w, h] = [width * view.unitsPerPixel, height * view.unitsPerPixel];
    this.#root.setAttribute('viewBox', `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
  }

  #frame(stations) {
    const places = stations.map(station => `${station.latitude},${station.longitude}`).join();
    if (places === this.#places) return;
    this.#places = places;
    const range = values => [Math.min(...values), Math.max(...values)];
    const span = values => range(values)[1] - range(values)[0];
    const [south, north] = range(stations.map(station => 100 * station.latitude));
    const squeeze = Math.max(0.2, Math.cos((south + north) / 200 * Math.PI / 180));
    // Stations on both sides of the date line are shown side by side.
    const wraps = span(stations.map(s => (s.longitude + 360) % 360)) < span(stations.map(s => s.longitude)) - 1;
    const east = station => 100 * squeeze * (wraps ? (station.longitude + 360) % 360 : station.longitude);
    const [left, right] = range(stations.map(east));
    this.#view = { east, x: (left + right) / 2, y: -(south + north) / 2, width: Math.max(600, 1.3 * (right - left)), height: Math.max(600, 1.3 * (north - south)) };
    this.#ground.setAttribute('transform', `scale(${squeeze} -1)`);
  }
}
