// How a station looks on the map.
import { chanceColour, chanceText } from './chance.js';
import { svg } from './elements.js';

/** @import { FieldStation } from './api.js' */
/** @import { Marker } from './map.js' */

/**
 * The likeliest stations come last, so that nothing hides them.
 * @param {FieldStation[]} stations
 * @param {{ leadIndex: number, stationId: string }} choice
 * @param {(stationId: string) => void} onChoose
 * @returns {Marker[]}
 */
export function stationMarkers(stations, choice, onChoose) {
  /** @param {FieldStation} station */
  const chanceAt = station => station.probabilities[choice.leadIndex] ?? 0;
  return stations.toSorted((a, b) => chanceAt(a) - chanceAt(b)).map(station => {
    const element = drawStation(station, choice);
    element.addEventListener('click', () => onChoose(station.stationId));
    return { place: station, element };
  });
}

/**
 * @param {FieldStation} station
 * @param {{ leadIndex: number, stationId: string }} choice
 */
function drawStation(station, choice) {
  const probability = station.probabilities[choice.leadIndex] ?? null;
  const dot = svg('circle', { r: 1, fill: chanceColour(probability) });
  dot.classList.toggle('chosen', station.stationId === choice.stationId);
  dot.classList.toggle('raw', probability !== null && !station.calibrated[choice.leadIndex]);
  const title = svg('title', {}, `${station.name || station.stationId}: ${chanceText(probability)}`);
  return svg('g', { class: 'station' }, title, dot);
}
