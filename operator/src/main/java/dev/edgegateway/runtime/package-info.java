/** The operator as a process: its wiring, its election, its probes and its logging. */
@NullMarked
package dev.edgegateway.runtime;

import org.jspecify.annotations.NullMarked;
