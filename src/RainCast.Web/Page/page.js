import { after, html, moment, percent } from './elements.js';
import { fans } from './fan.js';
import { StationMap, legend } from './map.js';

const REFRESH_MS = 60e3;
const byId = id => document.getElementById(id);
const map = new StationMap(byId('map'), choose);
const state = { info: null, field: null, station: null, fault: null };

async function get(path) {
  const reply = await fetch(path);
  if (!reply.ok) throw new Error((await reply.json().catch(() => ({}))).detail ?? `The worker answered ${reply.status}.`);
  return reply.json();
}

// Requests run one after another, so that a slow answer never replaces a newer one.
let queue = Promise.resolve();
function update(...loads) {
  queue = queue.then(async () => {
    for (const load of loads) await load();
    state.fault = null;
  }).catch(error => { state.fault = error.message; }).then(draw);
}

async function loadRun() {
  const [info, alerts] = await Promise.all([get('v1/runs/latest'), get('v1/alerts?active=true')]);
  state.info = info;
  drawAlerts(alerts);
  if (JSON.stringify(info.run) === JSON.stringify(state.field?.run)) return;
  const base = info.run.windowHours, chosen = byId('window').value;
  byId('window').replaceChildren(...[base, ...[12, 24, 48, 72].filter(hours => hours > base && hours % base === 0)].map(hours => new Option(`${hours} h`, hours, false, `${hours}` === chosen)));
  await loadField();
  await loadStation();
}

async function loadField() {
  if (!state.info) return loadRun();
  const before = state.field, end = before && +after(before.run.runTime, before.leadHours[byId('lead').value]);
  const field = state.field = await get(`v1/probabilities?${new URLSearchParams({ run: state.info.run.runId, thresholdMm: byId('threshold').value, windowHours: byId('window').value })}`);
  // It opens on the likeliest window and station, and then keeps to the time and place that were chosen.
  const peaks = field.leadHours.map((_, lead) => Math.max(...field.stations.map(station => station.probabilities[lead])));
  const kept = field.leadHours.findIndex(lead => +after(field.run.runTime, lead) >= end), lead = before && kept >= 0 ? kept : peaks.indexOf(Math.max(...peaks));
  Object.assign(byId('lead'), { max: field.leadHours.length - 1, value: lead });
  const chosen = field.stations.find(station => station.stationId === byId('station').value) ?? field.stations.find(station => station.probabilities[lead] === peaks[lead]);
  byId('station').replaceChildren(...field.stations.map(station => new Option(`${station.stationId} ${station.name}`, station.stationId, false, station === chosen)));
}

async function loadStation() {
  state.station = await get(`v1/stations/${encodeURIComponent(byId('station').value)}/forecast?run=${state.field.run.runId}`);
}

function choose(stationId) {
  byId('station').value = stationId;
  if (byId('station').value) update(loadStation);
}

function drawAlerts(alerts) {
  byId('alerts').replaceChildren(...alerts.map(alert => {
    const button = html('button', {}, alert.headline, ' ', html('small', {}, `(${alert.subscriptionId})`));
    button.addEventListener('click', () => choose(alert.stations[0].stationId));
    return html('li', { class: alert.level }, button);
  }), alerts.length ? '' : html('li', {}, 'None.'));
}

function drawBanners() {
  const run = state.info?.run ?? {};
  byId('banners').replaceChildren(...[
    [state.fault, 'grave', state.field ? 'Not up to date.' : 'No forecast.', state.fault],
    [state.info?.stale, 'grave', 'Stale.', `The newest run is ${Math.floor((Date.now() - Date.parse(run.runTime)) / 3600e3)} hours old. Do not read it as an all-clear.`],
    [run.simulated, '', 'Simulated.', 'This weather is made up.'],
    [run.partial, '', 'Partial.', 'Part of this run is missing, so the absence of an alert is no all-clear.'],
    [run.degraded, '', 'Degraded.', `Only ${run.members} members are there.`],
    [run.calibrated === false, '', 'Uncalibrated.', 'Stations with a dashed edge show the raw ensemble, which is biased and too sure of itself.'],
  ].filter(([applies]) => applies).map(([, kind, word, text]) => html('p', { class: kind }, html('b', {}, word), ` ${text}`)));
}

function draw() {
  drawBanners();
  if (!state.field) return byId('run').replaceChildren();
  const { run, attribution, leadHours, windowHours, thresholdMm, stations } = state.field;
  const index = +byId('lead').value, lead = leadHours[index], chosen = stations.find(station => station.stationId === byId('station').value);
  byId('run').textContent = `${run.source} run of ${run.runTime.slice(0, 16).replace('T', ' ')} UTC, ${run.members} members, ${run.modelVersion ? `model ${run.modelVersion}` : 'no model'}`;
  byId('attribution').textContent = attribution;
  byId('period').textContent = lead === undefined ? 'The run is too short for this total.' : `${moment(after(run.runTime, lead - windowHours))} to ${moment(after(run.runTime, lead))} (+${lead} h)`;
  byId('chance').replaceChildren(`More than ${thresholdMm} mm in these ${windowHours} h: `, html('b', {}, percent(chosen?.probabilities[index] ?? null)));
  map.show(stations, index, chosen?.stationId);
  byId('fans').replaceChildren(...state.station?.station.stationId === chosen?.stationId ? fans(state.station, { lead, hours: windowHours, thresholdMm }) : []);
}

byId('legend').append(...legend());
byId('controls').addEventListener('submit', event => event.preventDefault());
for (const id of ['threshold', 'window']) byId(id).addEventListener('change', () => byId('controls').reportValidity() && update(loadField));
byId('lead').addEventListener('input', draw);
byId('station').addEventListener('change', () => update(loadStation));
byId('zoom-in').addEventListener('click', () => map.zoom(1.6));
byId('zoom-out').addEventListener('click', () => map.zoom(1 / 1.6));
update(async () => map.drawCoasts(await get('coastlines.json')), loadRun);
setInterval(() => update(loadRun), REFRESH_MS);
