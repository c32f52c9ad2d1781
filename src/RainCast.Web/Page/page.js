// Joins the parts: a choice or the timer loads something, and then the page is drawn again.
import { alertList } from './alert-list.js';
import { getCoastlines } from './api.js';
import { banners } from './banners.js';
import { chanceLegend, chanceText } from './chance.js';
import { chosenPeriod, controls } from './controls.js';
import { byId, html, show } from './elements.js';
import { StationMap } from './map.js';
import { stationMarkers } from './markers.js';
import { loadField, loadRun, loadStation, state } from './state.js';
import { stationCharts } from './station-charts.js';
import { periodText } from './time.js';

/** @import { Field, Run } from './api.js' */

const REFRESH_MS = 60e3;
const ZOOM_STEP = 1.6;

const map = new StationMap(byId('map', SVGSVGElement));
let queue = Promise.resolve();

/**
 * Loads run one after another, so that a slow answer never replaces a newer one.
 * @param {() => Promise<void>} load
 */
function update(load) {
  queue = queue.then(async () => {
    try {
      await load();
      state.fault = null;
    } catch (error) {
      state.fault = error instanceof Error ? error.message : String(error);
    }
    draw();
  });
}

function draw() {
  show('banners', ...banners(state));
  if (state.alerts) show('alerts', ...alertList(state.alerts, chooseStation));
  show('run', state.field ? runText(state.field.run) : '');
  if (!state.field) return;
  show('attribution', state.field.attribution);
  drawMap(state.field);
  drawStation(state.field);
}

/** @param {Run} run */
function runText(run) {
  const time = run.runTime.slice(0, 16).replace('T', ' ');
  const model = run.modelVersion ? `model ${run.modelVersion}` : 'no model';
  return `${run.source} run of ${time} UTC, ${run.members} members, ${model}`;
}

/** @param {Field} field */
function drawMap(field) {
  const leadIndex = controls.lead.valueAsNumber;
  const period = chosenPeriod(field);
  show('period', period ? `${periodText(period)} (+${field.leadHours[leadIndex]} h)` : 'The run is too short for this total.');
  map.show(stationMarkers(field.stations, { leadIndex, stationId: controls.station.value }, chooseStation));
}

/** @param {Field} field */
function drawStation(field) {
  const stationId = controls.station.value;
  const station = field.stations.find(candidate => candidate.stationId === stationId);
  const chance = chanceText(station?.probabilities[controls.lead.valueAsNumber] ?? null);
  show('chance', `More than ${field.thresholdMm} mm in these ${field.windowHours} h: `, html('b', {}, chance));
  const forecast = state.forecast?.station.stationId === stationId ? state.forecast : null;
  show('fans', ...forecast ? stationCharts(forecast, field, chosenPeriod(field)) : []);
}

/** @param {string} stationId */
function chooseStation(stationId) {
  controls.station.value = stationId;
  if (controls.station.value) update(loadStation);
}

function chooseAmount() {
  if (controls.form.reportValidity()) update(loadField);
}

function listen() {
  controls.form.addEventListener('submit', event => event.preventDefault());
  controls.threshold.addEventListener('change', chooseAmount);
  controls.window.addEventListener('change', chooseAmount);
  controls.lead.addEventListener('input', draw);
  controls.station.addEventListener('change', () => update(loadStation));
  byId('zoom-in', HTMLElement).addEventListener('click', () => map.zoom(ZOOM_STEP));
  byId('zoom-out', HTMLElement).addEventListener('click', () => map.zoom(1 / ZOOM_STEP));
}

async function loadAll() {
  map.drawCoasts(await getCoastlines());
  await loadRun();
}

show('legend', ...chanceLegend());
listen();
update(loadAll);
setInterval(() => update(loadRun), REFRESH_MS);
