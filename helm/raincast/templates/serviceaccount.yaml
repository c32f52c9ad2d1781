apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "raincast.name" . }}
  {{- include "raincast.metadata" . | nindent 2 }}
  {{- with .Values.store.workloadIdentityClientId }}
  annotations:
    azure.workload.identity/client-id: {{ . | quote }}
  {{- end }}
automountServiceAccountToken: false
