/** The command {@code run}, which starts the operator. */
@NullMarked
package dev.edgegateway.cli.run;

import org.jspecify.annotations.NullMarked;
