/**
 * What a worker remembers from one decision to the next.
 */
@NullMarked
package dev.edgegateway.converge.state;

import org.jspecify.annotations.NullMarked;
