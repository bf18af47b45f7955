/** The command {@code render}, which prints the files that a host would get. */
@NullMarked
package dev.edgegateway.cli.render;

import org.jspecify.annotations.NullMarked;
