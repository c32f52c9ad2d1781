worker: { replicas: 1, disruptionBudget: false }
retrainer: { enabled: false }
