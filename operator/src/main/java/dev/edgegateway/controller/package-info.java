/** The reconciler: it plans from the views, hands the plan to the workers, and passes their outcomes on to be reported. */
@NullMarked
package dev.edgegateway.controller;

import org.jspecify.annotations.NullMarked;
