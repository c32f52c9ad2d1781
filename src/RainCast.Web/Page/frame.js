// The map's projection. Its units are hundredths of a degree, with longitudes shortened as at the stations' latitude.

/** @typedef {{ latitude: number, longitude: number }} Place */

const UNITS_PER_DEGREE = 100;
const LEAST_SIZE = 6 * UNITS_PER_DEGREE;
const MARGIN = 1.3;

/** The part of the world that holds some places. */
export class Frame {
  /** @param {Place[]} places */
  constructor(places) {
    const latitudes = extent(places.map(place => place.latitude));
    this.squeeze = Math.max(0.2, Math.cos(latitudes.middle * Math.PI / 180));
    this.crossesDateLine = crossesDateLine(places);

    const points = places.map(place => this.project(place));
    const across = extent(points.map(point => point.x));
    const down = extent(points.map(point => point.y));
    this.centre = { x: across.middle, y: down.middle };
    this.width = Math.max(LEAST_SIZE, MARGIN * across.size);
    this.height = Math.max(LEAST_SIZE, MARGIN * down.size);
  }

  /** @param {Place} place */
  project(place) {
    const longitude = this.crossesDateLine ? eastOfGreenwich(place) : place.longitude;
    return { x: UNITS_PER_DEGREE * this.squeeze * longitude, y: -UNITS_PER_DEGREE * place.latitude };
  }
}

/**
 * Stations on both sides of the date line are shown side by side.
 * @param {Place[]} places
 */
function crossesDateLine(places) {
  const roundTheBack = extent(places.map(eastOfGreenwich));
  const direct = extent(places.map(place => place.longitude));
  return roundTheBack.size < direct.size - 1;
}

/** @param {Place} place */
function eastOfGreenwich(place) {
  return (place.longitude + 360) % 360;
}

/** @param {number[]} values */
function extent(values) {
  const least = Math.min(...values);
  const most = Math.max(...values);
  return { middle: (least + most) / 2, size: most - least };
}
