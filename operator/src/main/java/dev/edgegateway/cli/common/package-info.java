/** What several commands share: the terminal, their common options, and the steps from manifests to a config. */
@NullMarked
package dev.edgegateway.cli.common;

import org.jspecify.annotations.NullMarked;
