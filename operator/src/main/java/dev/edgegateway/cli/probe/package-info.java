/** Follows a name from the user's desk to the ingress controller, for {@code explain --probe}. */
@NullMarked
package dev.edgegateway.cli.probe;

import org.jspecify.annotations.NullMarked;
