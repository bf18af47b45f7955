/** Terraform's values and types, with their conversions, and the budget that limits the work on them. */
@NullMarked
package dev.edgegateway.template.value;

import org.jspecify.annotations.NullMarked;
