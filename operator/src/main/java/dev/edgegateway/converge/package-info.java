/**
 * Decides what one host gets next. It is pure: it knows neither Kubernetes nor SSH, and time is an argument. Start at
 * {@link dev.edgegateway.converge.Convergence}, which reads from top to bottom.
 */
@NullMarked
package dev.edgegateway.converge;

import org.jspecify.annotations.NullMarked;
