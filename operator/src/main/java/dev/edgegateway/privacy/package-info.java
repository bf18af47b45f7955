/**
 * Finds out whether a stranger can reach a private application through a public name. On the HTTPS port the edge sees
 * only the SNI, so that depends on the ingress controller. {@code ProbePlan} chooses what to ask, {@code HostRelay}
 * carries the requests, and {@code PrivacyProbe} judges the answers.
 */
@NullMarked
package dev.edgegateway.privacy;

import org.jspecify.annotations.NullMarked;
