// The alerts that stand. Each leads to its first station.
import { html } from './elements.js';

/** @import { Alert } from './api.js' */

/**
 * @param {Alert[]} alerts
 * @param {(stationId: string) => void} onChoose
 */
export function alertList(alerts, onChoose) {
  if (alerts.length === 0) return [html('li', {}, 'None.')];
  return alerts.map(alert => alertItem(alert, onChoose));
}

/**
 * @param {Alert} alert
 * @param {(stationId: string) => void} onChoose
 */
function alertItem(alert, onChoose) {
  const button = html('button', {}, alert.headline, ' ', html('small', {}, `(${alert.subscriptionId})`));
  const [station] = alert.stations;
  if (station) button.addEventListener('click', () => onChoose(station.stationId));
  return html('li', { class: alert.level }, button);
}
