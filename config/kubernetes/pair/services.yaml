# For clients. Only the primary is ever Ready, so this leads to it.
apiVersion: v1
kind: Service
metadata:
  name: gateway-a
spec:
  selector:
    app.kubernetes.io/name: gateway-a
  ports:
    - {name: fix, port: 9878}
---
# Names each pod POD.gateway-a-nodes, whichever its role: for the journal stream, Prometheus and
# the kill switch, which must stay within reach while a venue is away and neither pod is Ready.
apiVersion: v1
kind: Service
metadata:
  name: gateway-a-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: gateway-a
  ports:
    - {name: fix, port: 9878}
    - {name: admin, port: 9879}
    - {name: metrics, port: 9464}
    - {name: journal, port: 9881}
