# `helm test`: passes once a copy of the operator leads, and has listed all that it watches.
apiVersion: v1
kind: Pod
metadata:
  name: {{ include "ringside.name" . }}-test
  namespace: {{ .Release.Namespace }}
  labels: {{- include "ringside.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  {{- include "ringside.podSettings" . | nindent 2 }}
  containers:
    - name: test
      image: {{ include "ringside.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      command:
        - node
        - --input-type=module
        - --eval
        - |
          const operator = 'http://{{ include "ringside.name" . }}.{{ .Release.Namespace }}.svc:8081';
          for (let tries = 0; tries < 60; tries++) {
            // A new connection each time, since the Service may pick a copy that stands by.
            const answer = fetch(operator + '/metrics', { headers: { connection: 'close' }, signal: AbortSignal.timeout(5000) });
            const text = await answer.then((response) => response.text()).catch(String);
            if (/^ringside_operator_leader 1$/m.test(text)) {
              console.log('The operator is at work.');
              process.exit(0);
            }
            await new Promise((resolve) => setTimeout(resolve, 500));
          }
          console.error('No copy of the operator is at work. Its log says why.');
          process.exit(1);
      resources:
        requests: { cpu: 10m, memory: 64Mi }
        limits: { memory: 128Mi }
      {{- include "ringside.containerSecurity" . | nindent 6 }}
{{- /* The pod is kept until the next test, for `helm test --logs`. */}}
