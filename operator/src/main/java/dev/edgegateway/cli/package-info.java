/** The entry point of the {@code edgegateway} command. Each subcommand has a package of its own below this one. */
@NullMarked
package dev.edgegateway.cli;

import org.jspecify.annotations.NullMarked;
