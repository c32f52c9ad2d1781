// What the user has chosen, and what there is to choose from.
import { byId } from './elements.js';
import { hoursUntil, timeOfLead } from './time.js';

/** @import { Field, Run, Station } from './api.js' */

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
 * @param {Field} field
 */
export function offerStations(field) {
  const chosen = field.stations.find(station => station.stationId === controls.station.value) ?? likeliestStation(field);
  controls.station.replaceChildren(...field.stations.map(station => stationOption(station, station === chosen)));
}

/**
 * @param {Station} station
 * @param {boolean} selected
 */
function stationOption(station, selected) {
  return new Option(`${station.stationId} ${station.name}`, station.stationId, false, selected);
}

/** @param {Field} field */
function likeliestLeadIndex(field) {
  const peaks = field.leadHours.map((_, leadIndex) => peakChance(field, leadIndex));
  return peaks.indexOf(Math.max(...peaks));
}

/** @param {Field} field */
function likeliestStation(field) {
  const leadIndex = controls.lead.valueAsNumber;
  const peak = peakChance(field, leadIndex);
  return field.stations.find(station => station.probabilities[leadIndex] === peak);
}

/**
 * @param {Field} field
 * @param {number} leadIndex
 */
function peakChance(field, leadIndex) {
  return Math.max(...field.stations.map(station => station.probabilities[leadIndex] ?? 0));
}
