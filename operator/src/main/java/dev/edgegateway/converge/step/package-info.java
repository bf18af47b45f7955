/**
 * Decides what one host gets next. Start at {@link dev.edgegateway.converge.step.Convergence}.
 */
@NullMarked
package dev.edgegateway.converge.step;

import org.jspecify.annotations.NullMarked;
