/** The command {@code completion}, which prints the script for bash and zsh. */
@NullMarked
package dev.edgegateway.cli.completion;

import org.jspecify.annotations.NullMarked;
