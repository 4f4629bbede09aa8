# A pod is not ready while one of its venues is away. That is when the kill switch, the metrics and
# its other venues matter most, so every Service here also publishes pods that are not ready.
#
# The first names all pods, for Prometheus. Each of the others leads to one pod, since a client
# must reach the pod that has its member.
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: order-gateway
  ports:
    - {name: metrics, port: 9464}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway-0
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: gateway-0
  ports:
    - {name: fix, port: 9878}
    - {name: admin, port: 9879}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway-1
spec:
  publishNotReadyAddresses: true
  selector:
    statefulset.kubernetes.io/pod-name: gateway-1
  ports:
    - {name: fix, port: 9878}
    - {name: admin, port: 9879}
