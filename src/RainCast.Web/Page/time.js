// A time is milliseconds since 1970, and is always shown in UTC.
import { now } from './clock.js';

/** @typedef {{ start: number, end: number }} Period */

export const HOUR_MS = 3600e3;
export const DAY_MS = 24 * HOUR_MS;

const WEEKDAY_FORMAT = new Intl.DateTimeFormat('en-GB', { weekday: 'short', timeZone: 'UTC' });
const MONTH_FORMAT = new Intl.DateTimeFormat('en-GB', { month: 'short', timeZone: 'UTC' });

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
 * @param {{ start: string, end: string }} stated
 * @returns {Period}
 */
export function parsePeriod(stated) {
  return { start: Date.parse(stated.start), end: Date.parse(stated.end) };
}

/**
 * As in "Mon 21".
 * @param {number} time
 */
export function dayText(time) {
  return `${WEEKDAY_FORMAT.format(time)} ${new Date(time).getUTCDate()}`;
}

/**
 * As in "Mon 21 Dec 06:00", with the year unless it is this one.
 * @param {number} time
 */
export function timeText(time) {
  const date = new Date(time);
  const year = date.getUTCFullYear() === new Date(now()).getUTCFullYear() ? '' : ` ${date.getUTCFullYear()}`;
  return `${dayText(time)} ${MONTH_FORMAT.format(time)}${year} ${date.toISOString().slice(11, 16)}`;
}

/** @param {Period} period */
export function periodText(period) {
  return `${timeText(period.start)} to ${timeText(period.end)}`;
}
