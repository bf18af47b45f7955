/**
 * The objects that a plan is made from, each cut down to the fields that a plan reads. A change to any other field,
 * such as a Node's heartbeat, gives an equal view and so causes no work.
 */
@NullMarked
package dev.edgegateway.view;

import org.jspecify.annotations.NullMarked;
