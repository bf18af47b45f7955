package dev.edgegateway.model;

/** What takes the traffic of a Service's port from the host to the Nodes. */
public enum Carrier {
    /** A listener of its own in HAProxy. */
    PROXY,
    /** A rule in the kernel's table. */
    KERNEL,
    /** The gateway's HTTP or HTTPS listener, for those two ports of an ingress controller's own Service. */
    WEB
}
