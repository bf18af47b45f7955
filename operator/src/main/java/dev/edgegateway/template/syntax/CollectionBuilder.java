package dev.edgegateway.template.syntax;

import dev.edgegateway.template.syntax.Scope.Outcome;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Null;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds a collection whose parts can fail. Inside a {@link Scope#probe} it carries on past them, so that the failure
 * has the type of the whole. Elsewhere the first failure ends the work.
 */
final class CollectionBuilder {
    private final Scope scope;
    private @Nullable EvaluationFailure first;

    private CollectionBuilder(Scope scope) {
        this.scope = scope;
    }

    static Value of(Scope scope, Function<CollectionBuilder, Value> build) {
        CollectionBuilder builder = new CollectionBuilder(scope);
        Value whole;
        try {
            whole = build.apply(builder);
        } catch (EvaluationFailure failure) {
            throw failure.typed(Type.ANY);
        }
        if (builder.first != null) {
            throw builder.first.typed(whole.type());
        }
        return whole;
    }

    Value part(Term term) {
        return part(() -> scope.evaluate(term));
    }

    Value part(Supplier<Value> work) {
        if (!scope.isProbing()) {
            return work.get();
        }
        Outcome outcome = scope.attempt(work);
        first = first == null ? outcome.failure() : first;
        return outcome.failed() ? new Null(outcome.type()) : outcome.get();
    }
}
