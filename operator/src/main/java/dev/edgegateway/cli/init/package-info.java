/** The command {@code init}. It surveys a host and a cluster, plans the steps to a Ready gateway in pure code, and takes them. */
@NullMarked
package dev.edgegateway.cli.init;

import org.jspecify.annotations.NullMarked;
