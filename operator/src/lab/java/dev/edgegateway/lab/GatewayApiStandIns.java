package dev.edgegateway.lab;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;

/** CRDs with the names of Gateway API's that take any field. They fill in no default, so an object must spell all out. */
public final class GatewayApiStandIns {
    private GatewayApiStandIns() {}

    public static String crds() {
        return Stream.of(
                        "GatewayClass gatewayclasses Cluster",
                        "Gateway gateways Namespaced",
                        "HTTPRoute httproutes Namespaced",
                        "GRPCRoute grpcroutes Namespaced",
                        "TLSRoute tlsroutes Namespaced",
                        "ReferenceGrant referencegrants Namespaced",
                        "BackendTLSPolicy backendtlspolicies Namespaced")
                .map(line -> line.split(" "))
                .map(words -> """
                        apiVersion: apiextensions.k8s.io/v1
                        kind: CustomResourceDefinition
                        metadata:
                          name: %2$s.gateway.networking.k8s.io
                          annotations: {api-approved.kubernetes.io: "unapproved, a stand-in for tests"}
                        spec:
                          group: gateway.networking.k8s.io
                          scope: %3$s
                          names: {kind: %1$s, plural: %2$s}
                          versions: [%4$s, %5$s]
                        """.formatted(words[0], words[1], words[2], version("v1"), version("v1beta1")))
                .collect(joining("---\n"));
    }

    /** An HTTPRoute that sends NAME.example.com to port 80 of a Service, through a Gateway in the namespace traefik. */
    public static String route(String name, String gateway, String service) {
        return """
                apiVersion: gateway.networking.k8s.io/v1
                kind: HTTPRoute
                metadata: {name: %1$s}
                spec:
                  parentRefs: [{group: gateway.networking.k8s.io, kind: Gateway, namespace: traefik, name: %2$s}]
                  hostnames: [%1$s.example.com]
                  rules:
                    - matches: [{path: {type: PathPrefix, value: /}}]
                      backendRefs: [{group: "", kind: Service, name: %3$s, port: 80, weight: 1}]
                """.formatted(name, gateway, service);
    }

    private static String version(String name) {
        return ("{name: %s, served: true, storage: %b, subresources: {status: {}},"
                        + " schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}")
                .formatted(name, name.equals("v1"));
    }
}
