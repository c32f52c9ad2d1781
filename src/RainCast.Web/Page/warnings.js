// What the alerts that stand say about each station.
import { MOST_ALERTS } from './api.js';
import { gravestFirst } from './levels.js';
import { parsePeriod } from './time.js';

/** @import { Alert, Level, StationAtRisk } from './api.js' */
/** @import { Period } from './time.js' */

/** @typedef {Period & { level: Level }} LevelPeriod */

/**
 * @typedef {object} Warning One alert, at one station.
 * @property {Alert} alert
 * @property {StationAtRisk} station
 * @property {LevelPeriod[]} periods Those that are not over, gravest first.
 * @property {Level | null} level Null once they are all over, and no measured rain stands. An alert stands for some hours longer.
 */

/** @typedef {Map<string, Warning[]>} Warnings By station id, gravest first. */

/**
 * @param {Alert[]} alerts
 * @param {number} now
 * @returns {Warnings}
 */
export function warningsByStation(alerts, now) {
  const all = alerts.flatMap(alert => alert.stations.map(station => warningAt(station, alert, now)));
  /** @type {Warnings} */
  const warnings = new Map();
  for (const warning of all.toSorted(gravestFirst)) {
    const graver = warnings.get(warning.station.stationId) ?? [];
    warnings.set(warning.station.stationId, [...graver, warning]);
  }
  return warnings;
}

/**
 * @param {Warnings} warnings
 * @param {string} stationId
 */
export function levelAt(warnings, stationId) {
  return warnings.get(stationId)?.[0]?.level ?? null;
}

/**
 * The API's list has a limit, and an alert from an earlier release names only 100 stations.
 * @param {Alert[]} alerts
 */
export function omitsStations(alerts) {
  return alerts.length >= MOST_ALERTS || alerts.some(alert => alert.stations.length < alert.stationCount);
}

/**
 * @param {StationAtRisk} station
 * @param {Alert} alert
 * @param {number} now
 * @returns {Warning}
 */
function warningAt(station, alert, now) {
  // In an alert from an earlier release, a station has no periods of its own.
  const stated = station.periods?.length ? station.periods : [alert];
  const all = stated.map(period => ({ level: period.level, ...parsePeriod(period) }));
  const periods = all.filter(period => alert.caseStudy || period.end > now);
  // Measured rain stands after it has ended, since the river has not peaked.
  const measured = station.measured && Date.parse(station.measured.expires) > now ? [station.measured] : [];
  return { alert, station, periods, level: [...periods, ...measured].toSorted(gravestFirst)[0]?.level ?? null };
}
