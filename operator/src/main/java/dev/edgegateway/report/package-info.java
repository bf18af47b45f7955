/**
 * Every write to the API server, and the metrics. It all happens on threads of its own, so that no write stands between
 * a change and a host.
 */
@NullMarked
package dev.edgegateway.report;

import org.jspecify.annotations.NullMarked;
