/** The command {@code import}, which turns an allow_domains.txt into manifests. */
@NullMarked
package dev.edgegateway.cli.importer;

import org.jspecify.annotations.NullMarked;
