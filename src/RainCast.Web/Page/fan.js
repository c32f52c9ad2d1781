import { after, day, html, svg } from './elements.js';

const [LEFT, TOP, WIDTH, HEIGHT] = [54, 8, 406, 110];

// A block for each window, so that a missing one is a gap and not a line drawn across it.
export function fans({ run, quantileLevels, station }, { lead, hours, thresholdMm }) {
  const windows = station.windows;
  if (!windows.length) return [html('p', {}, 'This station has no forecast: it is outside the grid, or its values are missing.')];
  const nearest = level => quantileLevels.reduce((best, next, i) => Math.abs(next - level) < Math.abs(quantileLevels[best] - level) ? i : best, 0);
  const bands = [[0.05, 0.95], [0.25, 0.75]].map(levels => levels.map(nearest));
  const threshold = hours === run.windowHours ? thresholdMm : null;
  const highest = Math.max(1, ...windows.flatMap(w => [w.forecast, w.raw]).map(outlook => outlook.quantilesMm[bands[0][1]]));
  const tick = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 5000].find(step => 4 * step >= highest), top = tick * Math.ceil(highest / tick);
  const step = Math.min(run.windowHours, ...windows.slice(1).map((w, i) => w.leadHours - windows[i].leadHours));
  const [first, last] = [windows[0].leadHours - step, windows.at(-1).leadHours];
  const x = at => LEFT + WIDTH * Math.max(0, at - first) / (last - first), y = mm => TOP + HEIGHT * (1 - mm / top);
  const block = (name, from, to, low, high) => svg('rect', { class: name, x: x(from), width: x(to) - x(from), y: y(high), height: y(low) - y(high) });
  const midnights = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter(at => after(run.runTime, at).getUTCHours() === 0);

  const chart = (name, title, outlookOf) => html('div', { class: name }, html('h3', {}, title), svg('svg', { viewBox: `0 0 ${LEFT + WIDTH + 4} ${TOP + HEIGHT + 20}`, role: 'img', 'aria-label': title },
    ...Array.from({ length: top / tick + 1 }, (_, i) => i * tick).flatMap(mm => [
      svg('path', { class: 'grid', d: `M${LEFT} ${y(mm)}h${WIDTH}` }), svg('text', { x: LEFT - 4, y: y(mm) + 4, 'text-anchor': 'end' }, mm === top ? `${mm} mm` : mm)]),
    ...midnights.filter((at, i) => i % Math.ceil(midnights.length / 5) === 0 && x(at) < LEFT + WIDTH - 55).flatMap(at => [
      svg('path', { class: 'grid', d: `M${x(at)} ${TOP}v${HEIGHT + 14}` }), svg('text', { x: x(at) + 3, y: TOP + HEIGHT + 14 }, day(after(run.runTime, at)))]),
    ...lead === undefined ? [] : [block('mark', lead - hours, lead, 0, top)],
    ...windows.filter(outlookOf).flatMap(w => {
      const mm = outlookOf(w).quantilesMm, from = w.leadHours - step;
      return [...bands.map(([low, high]) => block('band', from, w.leadHours, mm[low], mm[high])), svg('path', { class: 'median', d: `M${x(from)} ${y(mm[nearest(0.5)])}H${x(w.leadHours)}` })];
    }),
    ...threshold !== null && threshold <= top ? [svg('path', { class: 'threshold', d: `M${LEFT} ${y(threshold)}h${WIDTH}` })] : []));

  const named = band => band.map(i => `${Math.round(1000 * quantileLevels[i]) / 10}`).join(' to ');
  return [
    windows.some(w => w.calibrated) ? chart('forecast', `Calibrated rain in ${run.windowHours} h`, w => w.calibrated && w.forecast) : '',
    chart('ensemble', `Raw ensemble, ${run.members} members`, w => w.raw),
    html('small', {}, `The line is the ${Math.round(100 * quantileLevels[nearest(0.5)])}% quantile. The bands are ${named(bands[1])}% and ${named(bands[0])}%.`),
  ];
}
