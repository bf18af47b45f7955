/**
 * What a host's worker is given, what it can do, and what the host can answer. The decision between those is in {@link
 * dev.edgegateway.converge.step.Convergence}. Nothing here or below knows Kubernetes or SSH, and time is an argument.
 */
@NullMarked
package dev.edgegateway.converge;

import org.jspecify.annotations.NullMarked;
