/** The SDK's reconciler, which plans from the views, hands the plan to the workers, and passes it on to be reported. */
@NullMarked
package dev.edgegateway.controller;

import org.jspecify.annotations.NullMarked;
