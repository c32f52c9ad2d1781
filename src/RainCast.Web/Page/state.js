// What the page has heard from the worker, and the steps that fetch it.
import { getAlerts, getField, getForecast, getLatestRun } from './api.js';
import { controls, offerLeads, offerStations, offerWindows } from './controls.js';

/** @import { Alert, Field, RunInfo, StationForecast } from './api.js' */

/**
 * @typedef {object} State
 * @property {RunInfo | null} info
 * @property {Field | null} field
 * @property {StationForecast | null} forecast
 * @property {Alert[] | null} alerts
 * @property {string | null} fault Why the forecast is not up to date.
 */

/** @type {State} */
export const state = { info: null, field: null, forecast: null, alerts: null, fault: null };

export async function loadRun() {
  const [info, alerts] = await Promise.all([getLatestRun(), getAlerts()]);
  state.info = info;
  state.alerts = alerts;
  if (JSON.stringify(info.run) === JSON.stringify(state.field?.run)) return;
  offerWindows(info.run);
  await loadField();
  await loadStation();
}

/** @returns {Promise<void>} */
export async function loadField() {
  if (!state.info) return loadRun();
  const field = await getField(state.info.run, controls.threshold.value, controls.window.value);
  offerLeads(field, state.field);
  offerStations(field);
  state.field = field;
}

export async function loadStation() {
  if (state.field) state.forecast = await getForecast(state.field.run, controls.station.value);
}
