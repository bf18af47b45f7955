/**
 * What {@code edgegateway init} decides: from what it saw of a host and a cluster, to the steps that make a Ready gateway, or
 * to the reason to stop. Nothing here reads or changes anything.
 */
@NullMarked
package dev.edgegateway.cli.init;

import org.jspecify.annotations.NullMarked;
