/** What {@code push} sends to each host, and how it runs the operator's workers without a cluster. */
@NullMarked
package dev.edgegateway.cli.push;

import org.jspecify.annotations.NullMarked;
