package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.ObjectRef;

/**
 * What a watch has of one object.
 *
 * @param stub whether the view is cut down, for want of room
 */
public record Cached<V>(ObjectRef ref, V view, boolean stub) {}
