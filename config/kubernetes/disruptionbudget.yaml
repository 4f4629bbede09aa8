# No pod can stand in for another, so a drain waits until a person deletes the pod.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway
spec:
  maxUnavailable: 0
  selector:
    matchLabels:
      app.kubernetes.io/name: order-gateway
