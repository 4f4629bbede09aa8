# The standby is not Ready, so it may be evicted while the primary is. The primary never may: its
# machine's drain waits for a switchover.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway-a
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: IfHealthyBudget
  selector:
    matchLabels:
      app.kubernetes.io/name: gateway-a
