// Uses the page as a forecaster would, and prints what it saw: look-at-page.cjs URL SCREENSHOT_FOLDER
const { launch } = require('./browser.cjs');

const [url, folder] = process.argv.slice(2);
const SCREENS = { desktop: { width: 1280, height: 800 }, phone: { width: 375, height: 700 } };

function watchForFaults(page) {
  const faults = [];
  page.on('pageerror', error => faults.push(error.message));
  page.on('console', message => {
    if (message.type() === 'error') faults.push(message.text());
  });
  page.on('request', request => {
    if (!request.url().startsWith(url)) faults.push(`outside request to ${request.url()}`);
  });
  return faults;
}

function colours(page) {
  return page.$$eval('#map .dot', dots => dots.map(dot => dot.getAttribute('fill')).sort().join());
}

async function trySlider(page) {
  const before = await colours(page);
  await page.fill('#lead', '0');
  return before !== await colours(page);
}

async function chooseTotal(page) {
  await page.fill('#threshold', '0.5');
  await page.selectOption('#window', '24');
  await page.waitForFunction(() => document.getElementById('chance').textContent.includes("0.5 mm in the map's 24 h"));
}

async function tryClick(page) {
  const before = await page.inputValue('#station');
  await page.locator('#map .station:not(.chosen) .dot').last().click({ force: true });
  return before !== await page.inputValue('#station');
}

function layout(page) {
  return page.evaluate(() => ({
    overflows: document.documentElement.scrollWidth > window.innerWidth,
    scripts: document.scripts.length,
    dots: document.querySelectorAll('#map .dot').length,
    hasCoast: document.querySelector('.land').getAttribute('d').length > 1e5,
  }));
}

async function look(browser, screen) {
  const page = await browser.newPage({ viewport: SCREENS[screen] });
  const faults = watchForFaults(page);
  await page.goto(url);
  await page.waitForSelector('#fans svg');
  await page.screenshot({ path: `${folder}/${screen}.png`, fullPage: true });
  const text = await page.innerText('body');
  const sliderRecolours = await trySlider(page);
  await chooseTotal(page);
  const clickChooses = await tryClick(page);
  const view = { faults, text, sliderRecolours, clickChooses, ...await layout(page) };
  await page.close();
  return view;
}

async function main() {
  const browser = await launch();
  const views = [];
  for (const screen of Object.keys(SCREENS)) views.push(await look(browser, screen));
  await browser.close();
  console.log(JSON.stringify(views));
}

main();
