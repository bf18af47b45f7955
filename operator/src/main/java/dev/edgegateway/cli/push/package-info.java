/** The command {@code push}, which runs the operator's host workers on files, without a cluster. */
@NullMarked
package dev.edgegateway.cli.push;

import org.jspecify.annotations.NullMarked;
