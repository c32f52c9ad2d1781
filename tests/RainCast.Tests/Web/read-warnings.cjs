// Reads every station's sign and panel, under one mishap after another: read-warnings.cjs URL SCREENSHOT_FOLDER
const { launch } = require('./browser.cjs');

const [url, folder] = process.argv.slice(2);
const HOUR_MS = 3600e3;
const ALERTS = '**/v1/alerts?*';

async function open(page) {
  await page.goto(url);
  await page.waitForSelector('#fans svg');
}

async function withBrowserClockAhead(page) {
  await page.clock.setFixedTime(Date.now() + 1000 * HOUR_MS);
  await open(page);
}

async function withAlertsNeverHeard(page) {
  await page.route(ALERTS, route => route.abort());
  await open(page);
}

async function withAlertsLost(page) {
  await page.clock.install();
  await open(page);
  await page.route(ALERTS, route => route.fulfill({ status: 503 }));
  await page.clock.fastForward('01:01');
  await page.waitForSelector('#map-fault');
}

async function withFallenLost(page) {
  await page.route(/\/fallen\?/, route => route.abort());
  await open(page);
}

// As the last release stored them: stations have no level of their own, and the list may be cut short.
async function withOldAlerts(page) {
  const unstated = { level: null, periods: null, windowHours: null, thresholdMm: null, fallen: null };
  await page.route(ALERTS, async route => {
    const response = await route.fetch();
    const alerts = await response.json();
    for (const alert of alerts) alert.stations = alert.stations.slice(0, 2).map(station => ({ ...station, ...unstated }));
    await route.fulfill({ response, json: alerts });
  });
  await open(page);
}

async function afterTheRedPeriod(page) {
  const reply = await page.request.get(new URL('v1/alerts?active=true', url).href);
  const [alert] = await reply.json();
  const date = new Date(Date.parse(alert.stations[0].periods[0].end) + HOUR_MS).toUTCString();
  await page.route('**/*', async route => {
    const response = await route.fetch();
    await route.fulfill({ response, headers: { ...response.headers(), date } });
  });
  await open(page);
}

async function readStation(page, stationId) {
  await page.selectOption('#station', stationId);
  await page.waitForSelector('#fans svg');
  return page.evaluate(id => {
    const sign = document.querySelector(`[data-station="${id}"] .sign`);
    const shapes = [...document.querySelectorAll('#fans .ensemble .fallen')];
    return {
      sign: sign?.classList[1] ?? 'none',
      outline: sign?.getAttribute('d') ?? 'none',
      warning: document.getElementById('warning').innerText,
      fallen: document.getElementById('fallen').innerText,
      bars: shapes.map(shape => shape.classList[1]),
      moment: document.querySelector('#fans .moment-label').textContent,
    };
  }, stationId);
}

async function read(browser, arrive) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await arrive(page);
  await page.screenshot({ path: `${folder}/${arrive.name}.png`, fullPage: true });
  const stationIds = await page.$$eval('#station option', options => options.map(option => option.value));
  const stations = [];
  for (const stationId of stationIds) stations.push(await readStation(page, stationId));
  const reading = { banners: await page.innerText('#banners'), alerts: await page.innerText('#alerts'), stations };
  await page.unrouteAll({ behavior: 'ignoreErrors' });
  await page.close();
  return reading;
}

async function main() {
  const browser = await launch();
  const readings = {};
  for (const arrive of [withBrowserClockAhead, withAlertsNeverHeard, withAlertsLost, withFallenLost, withOldAlerts, afterTheRedPeriod]) {
    readings[arrive.name] = await read(browser, arrive);
  }
  await browser.close();
  console.log(JSON.stringify(readings));
}

main();
