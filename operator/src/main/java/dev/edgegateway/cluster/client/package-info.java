/** Requests to the API server, each with a deadline, and plain words for their failures. */
@NullMarked
package dev.edgegateway.cluster.client;

import org.jspecify.annotations.NullMarked;
