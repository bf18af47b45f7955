/** The command {@code diff}, which compares the plan of the cluster with the plan after an apply. */
@NullMarked
package dev.edgegateway.cli.diff;

import org.jspecify.annotations.NullMarked;
