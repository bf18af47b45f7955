# A Minecraft server for both editions, at the edge's address. See docs/guides/game-server.md.
apiVersion: v1
kind: Service
metadata:
  name: minecraft
spec:
  type: LoadBalancer
  # After the slash comes the name of your gateway.
  loadBalancerClass: edgegateway.dev/pve
  selector:
    app: minecraft
  ports:
    - {name: java, port: 25565, protocol: TCP}
    - {name: bedrock, port: 19132, protocol: UDP}
