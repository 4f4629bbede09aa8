# See docs/deployment.md, which also creates the Secret.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gateway-a
spec:
  serviceName: gateway-a-nodes
  # Each pod needs its configuration in configmap.yaml.
  replicas: 2
  # A standby is never Ready, so no pod may wait for another.
  podManagementPolicy: Parallel
  # A rolling update would wait for the standby for ever. Delete the standby, then switch over.
  updateStrategy:
    type: OnDelete
  selector:
    matchLabels:
      app.kubernetes.io/name: gateway-a
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gateway-a
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: gateway-a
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
            - {name: journal, containerPort: 9881}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 5
          # Clients find a new primary only once this has passed.
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 1
            timeoutSeconds: 1
            failureThreshold: 2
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
              - configMap: {name: gateway-a}
              - secret: {name: gateway-a}
  volumeClaimTemplates:
    - metadata:
        name: journal
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 50Gi}
