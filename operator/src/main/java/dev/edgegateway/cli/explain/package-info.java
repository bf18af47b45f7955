/** The command {@code explain}, which says why a name or a Service is served or not, and probes the way to it. */
@NullMarked
package dev.edgegateway.cli.explain;

import org.jspecify.annotations.NullMarked;
