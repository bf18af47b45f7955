/** Terraform's values and types, with their conversions, and the budget that all work on them is paid from. */
@NullMarked
package dev.edgegateway.template.value;

import org.jspecify.annotations.NullMarked;
