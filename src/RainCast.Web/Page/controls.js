// What the user has chosen, and what there is to choose from.
import { byId } from './elements.js';
import { hoursUntil, timeOfLead } from './time.js';

/** @import { Field, FieldStation, Run } from './api.js' */

const TOTAL_HOURS = [12, 24, 48, 72];

export const controls = {
  form: byId('controls', HTMLFormElement),
  threshold: byId('threshold', HTMLInputElement),
  window: byId('window', HTMLSelectElement),
  lead: byId('lead', HTMLInputElement),
  station: byId('station', HTMLSelectElement),
};

/**
 * Null where the run is too short for the chosen total.
 * @param {Field} field
 */
export function chosenPeriod(field) {
  const leadHours = field.leadHours[controls.lead.valueAsNumber];
  return leadHours === undefined ? null : hoursUntil(timeOfLead(field.run, leadHours), field.windowHours);
}

/** @param {Run} run */
export function offerWindows(run) {
  const chosen = Number(controls.window.value);
  const totals = TOTAL_HOURS.filter(hours => hours > run.windowHours && hours % run.windowHours === 0);
  const options = [run.windowHours, ...totals].map(hours => new Option(`${hours} h`, `${hours}`, false, hours === chosen));
  controls.window.replaceChildren(...options);
}

/**
 * Opens on the likeliest window, and then keeps to the time that was chosen.
 * @param {Field} field
 * @param {Field | null} before
 */
export function offerLeads(field, before) {
  const chosenEnd = before && chosenPeriod(before)?.end;
  const kept = chosenEnd ? field.leadHours.findIndex(leadHours => timeOfLead(field.run, leadHours) >= chosenEnd) : -1;
  controls.lead.max = `${field.leadHours.length - 1}`;
  controls.lead.value = `${kept >= 0 ? kept : likeliestLeadIndex(field)}`;
}

/**
 * Opens on the likeliest station, and then keeps to the one that was chosen.
 * @param {FieldStation[]} stations
 */
export function offerStations(stations) {
  const options = stations.map(station => new Option(`${station.stationId} ${station.name}`, station.stationId));
  // Replacing the options would close the list under the user's hand.
  if (labels(options) === labels([...controls.station.options])) return;
  const chosen = stations.find(station => station.stationId === controls.station.value) ?? likeliestStation(stations);
  controls.station.replaceChildren(...options);
  if (chosen) controls.station.value = chosen.stationId;
}

/** @param {HTMLOptionElement[]} options */
function labels(options) {
  return options.map(option => option.text).join('\n');
}

/** @param {Field} field */
function likeliestLeadIndex(field) {
  const peaks = field.leadHours.map((_, leadIndex) => peakChance(field.stations, leadIndex));
  return peaks.indexOf(Math.max(...peaks));
}

/** @param {FieldStation[]} stations */
function likeliestStation(stations) {
  const leadIndex = controls.lead.valueAsNumber;
  const peak = peakChance(stations, leadIndex);
  return stations.find(station => station.probabilities[leadIndex] === peak);
}

/**
 * @param {FieldStation[]} stations
 * @param {number} leadIndex
 */
function peakChance(stations, leadIndex) {
  return Math.max(...stations.map(station => station.probabilities[leadIndex] ?? 0));
}
