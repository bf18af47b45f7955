/** Keeps a view of each object in the cluster, within a bound on memory, and knows how fresh those views are. */
@NullMarked
package dev.edgegateway.cluster.watch;

import org.jspecify.annotations.NullMarked;
