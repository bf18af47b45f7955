/**
 * Reads a HAProxy config, whoever wrote it, into lines, sections and binds. Start at {@link
 * dev.edgegateway.haproxy.ConfigText}. Nothing here knows how our own configs are made.
 */
@NullMarked
package dev.edgegateway.haproxy;

import org.jspecify.annotations.NullMarked;
