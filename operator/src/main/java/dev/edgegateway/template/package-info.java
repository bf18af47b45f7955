/**
 * Terraform's template language. The way in is {@link dev.edgegateway.template.Template}, or {@link
 * dev.edgegateway.template.Expression} for a lone expression. Below them {@code syntax} uses {@code function}, and both
 * use {@code value}. Nothing here reads files, the clock or the environment.
 */
@NullMarked
package dev.edgegateway.template;

import org.jspecify.annotations.NullMarked;
