/**
 * Runs a worker for each host. A worker asks {@link dev.edgegateway.converge.step.Convergence} what to do, does it over SSH,
 * and asks again with the reply. Nothing here knows Kubernetes.
 */
@NullMarked
package dev.edgegateway.host;

import org.jspecify.annotations.NullMarked;
