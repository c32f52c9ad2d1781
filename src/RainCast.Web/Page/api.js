// The worker's API. The types hold the parts of docs/openapi.json that the page reads.

/**
 * @typedef {object} Run
 * @property {string} runId
 * @property {string} source
 * @property {string} runTime
 * @property {number} windowHours
 * @property {string | null} modelVersion
 * @property {number} members
 * @property {boolean} calibrated
 * @property {boolean} degraded
 * @property {boolean} partial
 * @property {boolean} simulated
 */

/** @typedef {{ run: Run, stale: boolean }} RunInfo */
/** @typedef {{ stationId: string, name: string, latitude: number, longitude: number }} Station */
/** @typedef {Station & { probabilities: (number | null)[], calibrated: boolean[] }} FieldStation */

/**
 * @typedef {object} Field The chance of one amount, at every station and lead.
 * @property {Run} run
 * @property {string} attribution
 * @property {number} thresholdMm
 * @property {number} windowHours
 * @property {number[]} leadHours
 * @property {FieldStation[]} stations
 */

/** @typedef {{ quantilesMm: number[] }} Outlook */
/** @typedef {{ leadHours: number, calibrated: boolean, forecast: Outlook, raw: Outlook }} ForecastWindow */
/** @typedef {{ run: Run, quantileLevels: number[], station: Station & { windows: ForecastWindow[] } }} StationForecast */

/** @typedef {'yellow' | 'orange' | 'red'} Level */
/** @typedef {{ subscriptionId: string, level: Level, headline: string, stations: Station[] }} Alert */

/** @typedef {{ land: number[][], borders: number[][] }} Coastlines Each line is a point, and then the steps from it. */

/** @returns {Promise<RunInfo>} */
export function getLatestRun() {
  return get('v1/runs/latest');
}

/** @returns {Promise<Alert[]>} */
export function getAlerts() {
  return get('v1/alerts?active=true');
}

/**
 * @param {Run} run
 * @param {string} thresholdMm
 * @param {string} windowHours
 * @returns {Promise<Field>}
 */
export function getField(run, thresholdMm, windowHours) {
  return get(`v1/probabilities?${new URLSearchParams({ run: run.runId, thresholdMm, windowHours })}`);
}

/**
 * @param {Run} run
 * @param {string} stationId
 * @returns {Promise<StationForecast>}
 */
export function getForecast(run, stationId) {
  return get(`v1/stations/${encodeURIComponent(stationId)}/forecast?run=${run.runId}`);
}

/** @returns {Promise<Coastlines>} */
export function getCoastlines() {
  return get('coastlines.json');
}

/** @param {string} path */
async function get(path) {
  const reply = await fetch(path);
  if (reply.ok) return reply.json();
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The worker answered ${reply.status}.`);
}
