/** The command {@code template}, which renders a template with variables from a file. */
@NullMarked
package dev.edgegateway.cli.template;

import org.jspecify.annotations.NullMarked;
