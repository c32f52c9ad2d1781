// Uses the page as a forecaster would, and prints what it saw: look-at-page.cjs URL SCREENSHOT_FOLDER
const { execSync } = require('node:child_process');
const { chromium } = require('playwright-core');

(async () => {
  const [url, folder] = process.argv.slice(2);
  const browser = await chromium.launch({
    executablePath: execSync('command -v chromium').toString().trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const views = [];
  for (const [name, width, height] of [['desktop', 1280, 800], ['phone', 375, 700]]) {
    const page = await browser.newPage({ viewport: { width, height } });
    const faults = [];
    page.on('pageerror', error => faults.push(error.message));
    page.on('console', message => message.type() === 'error' && faults.push(message.text()));
    page.on('request', request => request.url().startsWith(url) || faults.push(`outside request to ${request.url()}`));
    await page.goto(url);
    await page.waitForSelector('#fans svg');
    await page.screenshot({ path: `${folder}/${name}.png`, fullPage: true });
    const colours = () => page.$$eval('#map circle', dots => dots.map(dot => dot.getAttribute('fill')).sort().join());
    const [text, opening] = [await page.innerText('body'), await colours()];

    await page.fill('#lead', '0');
    const atFirstLead = await colours();
    await page.fill('#threshold', '0.5');
    await page.selectOption('#window', '24');
    await page.waitForFunction(() => document.getElementById('chance').textContent.includes('0.5 mm in these 24 h'));
    const chosenBefore = await page.inputValue('#station');
    await page.locator('#map circle:not(.chosen)').last().click({ force: true });
    views.push({
      faults, text, sliderRecolours: opening !== atFirstLead, clickChooses: chosenBefore !== await page.inputValue('#station'),
      ...await page.evaluate(() => ({
        overflows: document.documentElement.scrollWidth > innerWidth,
        scripts: document.scripts.length,
        dots: document.querySelectorAll('#map circle').length,
        hasCoast: document.querySelector('.land').getAttribute('d').length > 1e5,
      })),
    });
    await page.close();
  }
  await browser.close();
  console.log(JSON.stringify(views));
})();
