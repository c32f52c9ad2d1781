// Every ten minutes Azurite collects deleted blobs' content, and after a long test it then answers nothing for minutes.
const constants = require('azurite/dist/src/blob/utils/constants.js');

constants.DEFAULT_GC_INTERVAL_MS = 24 * 60 * 60 * 1000;
require('azurite/dist/src/blob/main.js');
