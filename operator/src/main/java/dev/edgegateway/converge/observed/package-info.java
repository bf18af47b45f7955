/**
 * A host as its program reported it: its files, its HAProxy, its sockets and its UDP forwards.
 */
@NullMarked
package dev.edgegateway.converge.observed;

import org.jspecify.annotations.NullMarked;
