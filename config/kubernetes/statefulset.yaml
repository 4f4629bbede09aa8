# See docs/deployment.md, which also creates the Secret.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gateway
spec:
  serviceName: gateway
  # Each pod needs its configuration in configmap.yaml and its Service in services.yaml.
  replicas: 2
  # A pod whose venue is away must not keep the next one from starting.
  podManagementPolicy: Parallel
  # A restart logs clients out, so a person chooses the moment, by deleting the pod.
  updateStrategy:
    type: OnDelete
  selector:
    matchLabels:
      app.kubernetes.io/name: order-gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/name: order-gateway
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: gateway
          image: order-gateway:0.2.0
          args: [run, "/etc/gateway/$(POD_NAME).toml"]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: fix, containerPort: 9878}
            - {name: admin, containerPort: 9879}
            - {name: metrics, containerPort: 9464}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 3
          # Whole CPUs, with requests equal to limits, so that a static CPU manager can reserve them.
          # docs/performance.md has the memory that a day's orders take.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/gateway, readOnly: true}
            - {name: journal, mountPath: /var/lib/gateway}
      volumes:
        # Secrets are files, so that a reload sees a new value.
        - name: config
          projected:
            sources:
              - configMap: {name: gateway}
              - secret: {name: gateway}
  volumeClaimTemplates:
    - metadata:
        name: journal
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 50Gi}
