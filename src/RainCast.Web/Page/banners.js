// The reasons not to take the page at face value.
import { html } from './elements.js';
import { HOUR_MS } from './time.js';

/** @import { Run, RunInfo } from './api.js' */
/** @import { State } from './state.js' */

/** @param {State} state */
export function banners(state) {
  const found = [];
  if (state.fault) found.push(grave(state.field ? 'Not up to date.' : 'No forecast.', state.fault));
  if (state.info) found.push(...ageBanners(state.info), ...qualityBanners(state.info.run));
  return found;
}

/** @param {RunInfo} info */
function ageBanners(info) {
  const ageHours = Math.floor((Date.now() - Date.parse(info.run.runTime)) / HOUR_MS);
  return info.stale ? [grave('Stale.', `The newest run is ${ageHours} hours old. Do not read it as an all-clear.`)] : [];
}

/** @param {Run} run */
function qualityBanners(run) {
  const found = [];
  if (run.simulated) found.push(caution('Simulated.', 'This weather is made up.'));
  if (run.partial) found.push(caution('Partial.', 'Part of this run is missing, so the absence of an alert is no all-clear.'));
  if (run.degraded) found.push(caution('Degraded.', `Only ${run.members} members are there.`));
  if (!run.calibrated) {
    found.push(caution('Uncalibrated.', 'Stations with a dashed edge show the raw ensemble, which is biased and too sure of itself.'));
  }
  return found;
}

/**
 * @param {string} word
 * @param {string} text
 */
function caution(word, text) {
  return html('p', {}, html('b', {}, word), ` ${text}`);
}

/**
 * @param {string} word
 * @param {string} text
 */
function grave(word, text) {
  return html('p', { class: 'grave' }, html('b', {}, word), ` ${text}`);
}
