// Checks rendered manifests against the schemas of Kubernetes, the Prometheus operator and KEDA, and prints them as JSON.
const { readFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const yaml = require('yaml');

const packages = { 'monitoring.coreos.com': '@kubernetes-models/prometheus-operator', 'keda.sh': '@kubernetes-models/keda' };

(async () => {
  const manifests = yaml.parseAllDocuments(readFileSync(process.argv[2], 'utf8')).map(document => {
    if (document.errors.length) throw document.errors[0];
    return document.toJS();
  }).filter(Boolean);
  for (const manifest of manifests) {
    // The packages are ES modules, for which Node does not search NODE_PATH.
    const name = packages[manifest.apiVersion.split('/')[0]] ?? 'kubernetes-models';
    const models = await import(pathToFileURL(`${process.env.NODE_PATH}/${name}/${manifest.apiVersion}/${manifest.kind}.js`));
    new models[manifest.kind](manifest).validate();
  }
  console.log(JSON.stringify(manifests));
})();
