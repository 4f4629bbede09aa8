# Three members, for every shard of the fleet. Leave this out if you have an etcd of your own.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gateway-etcd
spec:
  serviceName: gateway-etcd
  replicas: 3
  # No member is Ready until a second one runs.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: gateway-etcd
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gateway-etcd
    spec:
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: gateway-etcd
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: etcd
          image: quay.io/coreos/etcd:v3.5.17
          command:
            - etcd
            - --name=$(POD_NAME)
            - --data-dir=/var/lib/etcd/data
            - --listen-client-urls=http://0.0.0.0:2379
            - --listen-peer-urls=http://0.0.0.0:2380
            - --advertise-client-urls=http://$(POD_NAME).gateway-etcd:2379
            - --initial-advertise-peer-urls=http://$(POD_NAME).gateway-etcd:2380
            - "--initial-cluster=\
              gateway-etcd-0=http://gateway-etcd-0.gateway-etcd:2380,\
              gateway-etcd-1=http://gateway-etcd-1.gateway-etcd:2380,\
              gateway-etcd-2=http://gateway-etcd-2.gateway-etcd:2380"
            # Otherwise it keeps every revision, until it is full and refuses a failover.
            - --auto-compaction-retention=1h
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: client, containerPort: 2379}
            - {name: peer, containerPort: 2380}
          readinessProbe:
            httpGet: {path: /health, port: client}
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/etcd}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 4Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway-etcd
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: gateway-etcd
  ports:
    - {name: client, port: 2379}
    - {name: peer, port: 2380}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway-etcd
spec:
  minAvailable: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: gateway-etcd
---
# It asks for no password, and whoever can write to it chooses the primary.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gateway-etcd
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: gateway-etcd
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [gateway-etcd, gateway-a]}
