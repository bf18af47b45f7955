/** The command {@code host-setup}, and the scripts that prepare a host. */
@NullMarked
package dev.edgegateway.cli.hostsetup;

import org.jspecify.annotations.NullMarked;
