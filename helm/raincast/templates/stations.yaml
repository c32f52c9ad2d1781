{{- with .Values.stations.csv }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "raincast.name" $ }}-stations
  {{- include "raincast.metadata" $ | nindent 2 }}
# As bytes, so that the table may be in any encoding. Workers read it afresh for each run, and need no restart.
binaryData:
  stations.csv: {{ b64enc . }}
{{- end }}
