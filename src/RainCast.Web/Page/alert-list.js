// The alerts that stand, gravest first. Each leads to its gravest station.
import { html } from './elements.js';
import { gravestFirst } from './levels.js';

/** @import { Alert } from './api.js' */
/** @import { State } from './state.js' */

/**
 * @param {State} state
 * @param {(stationId: string) => void} onChoose
 */
export function alertList(state, onChoose) {
  const items = (state.alerts ?? []).toSorted(gravestFirst).map(alert => alertItem(alert, onChoose));
  if (state.faults.alerts || !state.alerts) {
    const lastHeard = items.length > 0 ? ' These were last heard:' : '';
    return [html('li', { class: 'unknown' }, html('b', {}, 'Unknown.'), ` The alerts could not be fetched.${lastHeard}`), ...items];
  }
  return items.length > 0 ? items : [html('li', {}, 'None.')];
}

/**
 * @param {Alert} alert
 * @param {(stationId: string) => void} onChoose
 */
function alertItem(alert, onChoose) {
  const button = html('button', { title: alert.description ?? '' }, alert.headline, ' ', html('small', {}, `(${alert.subscriptionId})`));
  const [station] = alert.stations;
  if (station) button.addEventListener('click', () => onChoose(station.stationId));
  return html('li', { class: alert.level }, button);
}
