image: { tag: 0.1.0, pullSecrets: [registry] }
broker: { caSecret: rabbitmq-ca }
retrainer:
  gpus: 1
  nodeSelector: { accelerator: nvidia }
  tolerations: [{ key: spot, operator: Exists }]
keda: { enabled: true }
