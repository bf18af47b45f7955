/** Decides what one host gets next. Pure: it knows neither Kubernetes nor SSH, and time is an argument. */
@NullMarked
package dev.edgegateway.converge;

import org.jspecify.annotations.NullMarked;
