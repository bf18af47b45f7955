/**
 * Gives one host's ports to Services. {@link dev.edgegateway.allocation.HostServices} is the way in, for the operator
 * and the commands alike, and {@link dev.edgegateway.allocation.PortAllocator} makes the choices. All of it is pure.
 */
@NullMarked
package dev.edgegateway.allocation;

import org.jspecify.annotations.NullMarked;
