// The chosen station's warnings in words. Silence is only called "no warning" where it can be trusted.
import { html } from './elements.js';
import { basisText, mmText } from './fallen.js';
import { levelIcon, levelName } from './levels.js';
import { parsePeriod, periodText } from './time.js';
import { omitsStations } from './warnings.js';

/** @import { FieldStation, Level, RunInfo } from './api.js' */
/** @import { State } from './state.js' */
/** @import { LevelPeriod, Warning } from './warnings.js' */

/**
 * @param {FieldStation} station
 * @param {Warning[]} warnings
 * @param {State} state
 */
export function stationWarnings(station, warnings, state) {
  const items = warnings.flatMap(warning => warning.level ? [warningItem(warning, warning.level)] : []);
  if (state.faults.alerts || !state.alerts) {
    const lastHeard = items.length > 0 ? ' This is what was last heard:' : '';
    return [unknownItem(`The alerts could not be fetched.${lastHeard}`), ...items];
  }
  if (items.length > 0) return items;
  if (omitsStations(state.alerts)) return [unknownItem('The alerts do not name all of their stations.')];
  if (station.probabilities.every(probability => probability === null)) return [unknownItem('There is no forecast for this station.')];

  const silence = warnings.length > 0 ? 'The warning period here is over' : 'No warning';
  const isTrusted = state.info && !state.faults.run && seesEverything(state.info);
  return [html('li', {}, isTrusted ? `${silence}.` : `${silence}, but that is no all-clear: see the banner.`)];
}

/** @param {RunInfo} info */
function seesEverything(info) {
  return !info.stale && !info.caseStudy && !info.run.partial && !info.run.degraded && info.blind.length === 0;
}

/** @param {string} reason */
function unknownItem(reason) {
  return html('li', { class: 'unknown' }, html('b', {}, 'Warning level unknown.'), ` ${reason}`);
}

/**
 * @param {Warning} warning
 * @param {Level} level
 */
function warningItem(warning, level) {
  const title = `${levelName(level)} warning${warning.alert.caseStudy ? ' in a case study' : ''}`;
  const heading = html('p', {}, levelIcon(level), html('b', {}, title), ' ', html('small', {}, `(${warning.alert.subscriptionId})`));
  const periods = distinctPeriods(warning).map(period => periodLine(period, level));
  const lines = [...measuredLines(warning), ...ruleLines(warning), ...periods, ...remarks(warning)];
  if (warning.station.beyondTraining) lines.push("Its figures are beyond the model's training.");
  return html('li', { class: level }, heading, ...lines.map(line => html('p', {}, line)));
}

/**
 * A milder level adds nothing where it has the same times as a graver one.
 * @param {Warning} warning
 */
function distinctPeriods({ periods }) {
  return periods.filter(period => period === periods.find(other => other.start === period.start && other.end === period.end));
}

/**
 * @param {LevelPeriod} period
 * @param {Level} gravest
 */
function periodLine(period, gravest) {
  return `${levelName(period.level)}${period.level === gravest ? '' : ' or above'}: ${periodText(period)}`;
}

/** @param {Warning} warning */
function measuredLines({ station: { measured } }) {
  return measured ? [`Measured: ${mmText(measured.mm)}, ${periodText(parsePeriod(measured))}.`] : [];
}

/**
 * When the rain is heaviest, which run says so, and why that may be doubted.
 * @param {Warning} warning
 */
function remarks({ station, periods }) {
  const lines = [];
  if (periods.length > 0 && station.heaviestStart && station.heaviestEnd) {
    lines.push(`Heaviest: ${periodText(parsePeriod({ start: station.heaviestStart, end: station.heaviestEnd }))}`);
  }
  if (periods.length > 0 && station.runId) lines.push(`From the run ${station.runId}.`);
  if (station.keptBecause) lines.push('It is kept from before, since the newest run and readings cannot rule it out.');
  if (station.gaugeDoubt) lines.push(`The gauge is doubted (${station.gaugeDoubt.replace('-', ' ')}).`);
  return lines;
}

/**
 * The rule is that of the station's gravest level, so it is left out once that is over.
 * @param {Warning} warning
 */
function ruleLines({ station, periods }) {
  if (station.level !== periods[0]?.level) return [];
  const risk = `Risk of more than ${station.thresholdMm} mm in ${station.windowHours} h`;
  if (!station.fallen) return [`${risk}.`];
  if (station.fallen.basis === 'unknown') return [`${risk}, counting past hours of which nothing is known as dry.`];
  return [`${risk}, counting ${mmText(station.fallen.mm)} already fallen (${basisText(station.fallen.basis)}).`];
}
