package dev.edgegateway.converge.state;

import java.util.List;

/** The kinds of work on a host, in the order in which they take turns. */
public enum Step {
    /** The periodic check of HAProxy, or the look at the whole host. */
    LOOK,
    /** A release with a new config. */
    CONFIG,
    /** A release with the config that the host has, for the sake of the names, the denials or a damaged file. */
    LISTS,
    /** The stored UDP forwards go into the kernel. */
    FORWARD,
    REPAIR,
    /** The Nodes that have got a Pod of a Service are checked ahead of HAProxy's own schedule. */
    RECHECK,
    /** The number of old HAProxy workers is brought back within its bound. */
    TRIM,
    /** The config is tied into HAProxy's package and service. */
    INTEGRATE,
    /** A release is stored to roll back to. */
    KEEP;

    public Step after(int places) {
        return values()[(List.of(values()).indexOf(this) + places) % values().length];
    }
}
