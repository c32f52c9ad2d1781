{{- if .Values.retrainer.enabled }}
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ include "raincast.name" . }}-retrainer
  {{- include "raincast.metadata" . | nindent 2 }}
spec:
  schedule: {{ .Values.retrainer.schedule | quote }}
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 21600
  jobTemplate:
    spec:
      backoffLimit: 2
      activeDeadlineSeconds: {{ int .Values.retrainer.deadlineSeconds }}
      template:
        metadata:
          labels:
            {{- include "raincast.labels" . | nindent 12 }}
            app.kubernetes.io/component: retrainer
            {{- if .Values.store.workloadIdentityClientId }}
            azure.workload.identity/use: "true"
            {{- end }}
        spec:
          restartPolicy: Never
          {{- include "raincast.pod" (list . .Values.retrainer) | nindent 10 }}
          containers:
            - name: retrainer
              args: [retrainer, --once]
              {{- include "raincast.container" (list . .Values.retrainer) | nindent 14 }}
{{- end }}
