/** Turns files, or one listing of a cluster, into views. It refuses what the API server would refuse. */
@NullMarked
package dev.edgegateway.manifest;

import org.jspecify.annotations.NullMarked;
