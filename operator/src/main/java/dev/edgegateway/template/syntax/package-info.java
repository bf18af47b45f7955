/** The grammar: parsers that turn source into a tree of terms, and what each term evaluates to. */
@NullMarked
package dev.edgegateway.template.syntax;

import org.jspecify.annotations.NullMarked;
