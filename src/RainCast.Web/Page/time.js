// A time is milliseconds since 1970, and is always shown in UTC.

/** @typedef {{ start: number, end: number }} Period */

export const HOUR_MS = 3600e3;
export const DAY_MS = 24 * HOUR_MS;

const DAY_FORMAT = new Intl.DateTimeFormat('en-GB', { weekday: 'short', day: 'numeric', month: 'short', timeZone: 'UTC' });

/**
 * @param {{ runTime: string }} run
 * @param {number} leadHours
 */
export function timeOfLead(run, leadHours) {
  return Date.parse(run.runTime) + leadHours * HOUR_MS;
}

/**
 * @param {number} end
 * @param {number} hours
 * @returns {Period}
 */
export function hoursUntil(end, hours) {
  return { start: end - hours * HOUR_MS, end };
}

/**
 * As in "Mon 21 Dec".
 * @param {number} time
 */
export function dayText(time) {
  return DAY_FORMAT.format(time).replace(',', '');
}

/**
 * As in "Mon 21 Dec 06:00".
 * @param {number} time
 */
export function timeText(time) {
  return `${dayText(time)} ${new Date(time).toISOString().slice(11, 16)}`;
}

/** @param {Period} period */
export function periodText(period) {
  return `${timeText(period.start)} to ${timeText(period.end)}`;
}
