package dev.edgegateway.api.v1alpha1;

import java.util.List;

/** The API group, and the annotations and finalizer that belong to it. */
public final class Keys {
    public static final String GROUP = "edgegateway.dev";
    public static final String VERSION = "v1alpha1";

    public static final String EXPOSE = GROUP + "/expose";
    public static final String ALLOWED_SOURCES = GROUP + "/allowed-sources";
    public static final String PLAIN_HTTP = GROUP + "/plain-http";
    public static final String ALLOW_DROP = GROUP + "/allow-drop";
    /** On a Service: V1 or V2. */
    public static final String PROXY_PROTOCOL = GROUP + "/proxy-protocol";
    /** On a Service: the ports that get the PROXY header, with commas. */
    public static final String PROXY_PROTOCOL_PORTS = GROUP + "/proxy-protocol-ports";
    /** On a Service: the host's addresses on which it is served, with commas. */
    public static final String ADDRESS = GROUP + "/address";
    /** On a Service: Proxy or Kernel, for the carrier of its TCP ports. */
    public static final String FORWARDING = GROUP + "/forwarding";

    /** Followed by a gateway's name, it is the loadBalancerClass of that gateway's Services. */
    public static final String CLASS_PREFIX = GROUP + "/";
    /** The type of our condition in a Service's status. */
    public static final String SERVICE_READY = GROUP + "/Ready";

    /** The type of our condition that tells of a Service's Pods. */
    public static final String SERVICE_BACKENDS = GROUP + "/BackendsHealthy";

    public static final String RECONCILE_AT = GROUP + "/reconcile-at";
    public static final String RESTORE_FINALIZER = GROUP + "/restore";

    /** Every annotation that the operator reads. */
    public static final List<String> ANNOTATIONS = List.of(
            EXPOSE,
            ALLOWED_SOURCES,
            PLAIN_HTTP,
            ALLOW_DROP,
            PROXY_PROTOCOL,
            PROXY_PROTOCOL_PORTS,
            ADDRESS,
            FORWARDING,
            RECONCILE_AT);

    private Keys() {}
}
