/** Starts the long-lived threads, and knows when one of them has died or hangs. */
@NullMarked
package dev.edgegateway.runtime.threads;

import org.jspecify.annotations.NullMarked;
