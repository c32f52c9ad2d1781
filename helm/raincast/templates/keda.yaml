{{- if .Values.keda.enabled }}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: {{ include "raincast.name" . }}-broker
  {{- include "raincast.metadata" . | nindent 2 }}
spec:
  secretTargetRef:
    - { parameter: host, name: {{ .Values.existingSecret | quote }}, key: broker }
    {{- with .Values.broker.caSecret }}
    - { parameter: ca, name: {{ . | quote }}, key: ca.crt }
    # KEDA uses a CA only with tls set to enable, which it takes from a secret.
    - { parameter: tls, name: {{ include "raincast.name" $ }}-keda-tls, key: tls }
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "raincast.name" $ }}-keda-tls
  {{- include "raincast.metadata" $ | nindent 2 }}
stringData: { tls: enable }
    {{- end }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ include "raincast.name" . }}-worker
  {{- include "raincast.metadata" . | nindent 2 }}
spec:
  scaleTargetRef: { name: {{ include "raincast.name" . }}-worker }
  # Never zero: deadlines, webhook retries, the API and the metrics need a running worker.
  minReplicaCount: {{ .Values.worker.replicas }}
  maxReplicaCount: {{ max .Values.keda.maxReplicas .Values.worker.replicas }}
  triggers:
    - type: rabbitmq
      metadata: { protocol: amqp, queueName: raincast-extract, mode: QueueLength, value: {{ .Values.keda.filesPerReplica | quote }} }
      authenticationRef: { name: {{ include "raincast.name" . }}-broker }
{{- end }}
