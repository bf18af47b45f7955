/** What {@code status} shows: gathered from a cluster, and laid out for one screen. */
@NullMarked
package dev.edgegateway.cli.overview;

import org.jspecify.annotations.NullMarked;
