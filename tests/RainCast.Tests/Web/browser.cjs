// Headless Chromium, which can reach nothing but loopback.
const { execSync } = require('node:child_process');
const { chromium } = require('playwright-core');

function launch() {
  const onlyLoopback = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
  return chromium.launch({
    executablePath: execSync('command -v chromium').toString().trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', onlyLoopback],
  });
}

module.exports = { launch };
