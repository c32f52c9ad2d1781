// The worker's API. The types hold the parts of docs/openapi.json that the page reads.
import { setClockBy } from './clock.js';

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

/** @typedef {{ run: Run, stale: boolean, caseStudy: boolean, blind: string[] }} RunInfo */
/** @typedef {{ stationId: string, name: string, latitude: number, longitude: number }} Station */
/** @typedef {Station & { probabilities: (number | null)[], calibrated: boolean[], beyondTraining: boolean[] }} FieldStation */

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
/** @typedef {{ beyondTraining: boolean, beyondReasons: string[] }} Marked */
/** @typedef {Marked & { leadHours: number, calibrated: boolean, forecast: Outlook, raw: Outlook }} ForecastWindow */
/** @typedef {{ run: Run, quantileLevels: number[], station: Station & { windows: ForecastWindow[] } }} StationForecast */

/** @typedef {'yellow' | 'orange' | 'red'} Level */
/** @typedef {'gauge' | 'forecast' | 'gauge-and-forecast'} Basis */

/**
 * @typedef {object} Risk In an alert from an earlier release, all of these are null.
 * @property {Level | null} level
 * @property {{ level: Level, start: string, end: string }[] | null} periods When it is at each level or above, gravest first.
 * @property {number | null} windowHours
 * @property {number | null} thresholdMm
 * @property {{ mm: number, basis: Basis | 'unknown' } | null} fallen
 * @property {{ level: Level, mm: number, start: string, end: string, expires: string } | null} [measured]
 * @property {string | null} [heaviestStart]
 * @property {string | null} [heaviestEnd]
 * @property {string | null} [runId]
 * @property {string | null} [keptBecause]
 * @property {string | null} [gaugeDoubt]
 */

/** @typedef {Station & Risk & Marked} StationAtRisk */

/**
 * @typedef {object} Alert
 * @property {string} subscriptionId
 * @property {Level} level
 * @property {string} headline
 * @property {string} [description]
 * @property {string} start
 * @property {string} end
 * @property {boolean} caseStudy
 * @property {number} stationCount
 * @property {StationAtRisk[]} stations
 */

/** @typedef {{ start: string, end: string, mm: number, basis: Basis }} FallenWindow */
/** @typedef {{ stationId: string, windows: FallenWindow[] }} FallenRain */

/** @typedef {{ land: number[][], borders: number[][] }} Coastlines Each line is a point, and then the steps from it. */

export const MOST_ALERTS = 1000;

// Without a limit, one request that hangs would freeze the page as it last stood.
const PATIENCE_MS = 45e3;

/** @returns {Promise<RunInfo>} */
export function getLatestRun() {
  return get('v1/runs/latest');
}

/** @returns {Promise<Alert[]>} */
export function getAlerts() {
  return get(`v1/alerts?active=true&limit=${MOST_ALERTS}`);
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

/**
 * @param {Run} run
 * @param {string} stationId
 * @returns {Promise<FallenRain>}
 */
export function getFallen(run, stationId) {
  return get(`v1/stations/${encodeURIComponent(stationId)}/fallen?run=${run.runId}`);
}

/** @returns {Promise<Coastlines>} */
export function getCoastlines() {
  return get('coastlines.json');
}

/** @param {string} path */
async function get(path) {
  const reply = await fetch(path, { cache: 'no-cache', signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  if (!reply) throw new Error('The worker did not answer.');
  setClockBy(reply);
  if (reply.ok) return reply.json();
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The worker answered ${reply.status}.`);
}
