// The worker's time. A browser whose own clock is ahead would take a warning for over.

let offsetMs = 0;

export function now() {
  return Date.now() + offsetMs;
}

/** @param {Response} reply */
export function setClockBy(reply) {
  const workerTime = Date.parse(reply.headers.get('Date') ?? '');
  if (!Number.isNaN(workerTime)) offsetMs = workerTime - Date.now();
}
