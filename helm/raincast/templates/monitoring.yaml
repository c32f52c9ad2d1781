{{- if .Values.monitoring.serviceMonitor }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "raincast.name" . }}-worker
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (include "raincast.labels" . | fromYaml) .Values.monitoring.labels | toJson }}
spec:
  selector:
    matchLabels: {{- include "raincast.labels" . | nindent 6 }}
  endpoints:
    - { port: http, path: /metrics, interval: 30s }
{{- end }}
{{- if .Values.monitoring.rules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "raincast.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (include "raincast.labels" . | fromYaml) .Values.monitoring.labels | toJson }}
spec:
  {{- $selector := printf "job=\"%s-worker\", namespace=\"%s\"" (include "raincast.name" .) .Release.Namespace }}
  {{- .Files.Get "files/alerts.yaml" | replace "job=\"raincast-worker\"" $selector | replace "runbook_url: runbooks/" (printf "runbook_url: %s/" (trimSuffix "/" .Values.monitoring.runbookUrl)) | nindent 2 }}
{{- end }}
