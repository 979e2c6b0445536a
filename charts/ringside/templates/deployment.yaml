apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "ringside.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
spec:
  replicas: {{ int .Values.replicas }}
  selector:
    matchLabels: {{- include "ringside.operatorSelector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "ringside.operatorLabels" . | nindent 8 }}
    spec:
      serviceAccountName: {{ include "ringside.name" . }}
      {{- include "ringside.podSettings" . | nindent 6 }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "ringside.operatorSelector" . | nindent 14 }}
      containers:
        - name: operator
          image: {{ include "ringside.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args:
            - operator
            - {{ printf "--image=%s" (include "ringside.image" .) | quote }}
            - --image-pull-policy={{ .Values.image.pullPolicy }}
            {{- with .Values.spark.image }}
            {{- if .repository }}
            - {{ printf "--spark-image=%s:%s" .repository (.tag | default $.Chart.AppVersion) | quote }}
            {{- end }}
            {{- end }}
            - --cluster-domain={{ .Values.clusterDomain }}
            - --log-level={{ .Values.logLevel }}
            - --health-port=8081
            - --lease={{ .Release.Namespace }}/{{ include "ringside.name" . }}
            - --identity=$(POD_NAME)
            {{- range .Values.namespaces }}
            - --namespace={{ . }}
            {{- end }}
            {{- with include "ringside.jobPriorityClass" . }}
            - --priority-class={{ . }}
            {{- end }}
            {{- range .Values.allowedHostPaths }}
            {{- /* Doubled, a dollar sign is not taken for the start of a variable. */}}
            - {{ printf "--allow-host-path=%s" (replace "$" "$$" .) | quote }}
            {{- end }}
          env:
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
          ports:
            - name: health
              containerPort: 8081
          startupProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 1
            failureThreshold: 180
          readinessProbe:
            httpGet: { path: /readyz, port: health }
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            timeoutSeconds: 10
            failureThreshold: 6
          resources: {{ toJson .Values.resources }}
          terminationMessagePolicy: FallbackToLogsOnError
          {{- include "ringside.containerSecurity" . | nindent 10 }}
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
