/** The functions that a template can call, each from values to a value. */
@NullMarked
package dev.edgegateway.template.function;

import org.jspecify.annotations.NullMarked;
