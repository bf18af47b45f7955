package dev.edgegateway.template;

import dev.edgegateway.template.syntax.ExpressionParser;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.JavaValues;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A parsed expression, such as one would write inside an interpolation. Immutable and thread-safe. */
public final class Expression {
    private final ParsedSource program;

    private Expression(ParsedSource program) {
        this.program = program;
    }

    public static Expression parse(String source) throws TemplateException {
        return new Expression(ParsedSource.parse(source, ExpressionParser::whole));
    }

    /** Gives null, a String, a Boolean, a BigDecimal, or an unmodifiable List or Map of those. */
    public @Nullable Object evaluate(Map<String, ?> variables) throws TemplateException {
        return evaluate(variables, new Batch());
    }

    /** Expressions that together may take only as many steps as one may. It is for one thread. */
    public static final class Batch {
        private final Budget budget = new Budget();
    }

    public @Nullable Object evaluate(Map<String, ?> variables, Batch batch) throws TemplateException {
        return program.run(
                        variables,
                        batch.budget,
                        (value, budget) -> Optional.ofNullable(JavaValues.export(value, budget)))
                .orElse(null);
    }

    /** The variables that the expression needs, in order of first use. Names bound by a {@code for} are not among them. */
    public Set<String> variables() {
        return program.variables();
    }
}
