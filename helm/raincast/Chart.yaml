apiVersion: v2
name: raincast
description: Turns ensemble weather forecasts into calibrated rain warnings
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"
