/** The command {@code status}, which reads the gateways of a cluster and lays them out for one screen. */
@NullMarked
package dev.edgegateway.cli.status;

import org.jspecify.annotations.NullMarked;
