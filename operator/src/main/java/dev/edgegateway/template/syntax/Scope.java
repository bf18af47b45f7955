package dev.edgegateway.template.syntax;

import dev.edgegateway.template.function.Functions;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state of one evaluation: its variables, the current value of each loop variable, and its budget. */
public final class Scope {

    private final Map<String, Value> variables;
    private final List<Value> locals = new ArrayList<>();
    private final Budget budget;
    private final Functions functions;
    private int probes;

    public Scope(Map<String, Value> variables, Budget budget) {
        this.variables = variables;
        this.budget = budget;
        this.functions = new Functions(budget);
    }

    /** A value or the failure to get one, for the constructs that carry on past a failure. */
    record Outcome(Value value, @Nullable EvaluationFailure failure) {
        Type type() {
            return failure == null ? value.type() : failure.type();
        }

        boolean failed() {
            return failure != null;
        }

        Value get() {
            if (failure != null) {
                throw failure;
            }
            return value;
        }
    }

    Budget budget() {
        return budget;
    }

    Functions functions() {
        return functions;
    }

    Value variable(String name) {
        return Objects.requireNonNull(variables.get(name));
    }

    Value local(int slot) {
        return locals.get(slot);
    }

    public Value evaluate(Term term) {
        try {
            budget.spend(1);
            return term.compute(this);
        } catch (EvaluationFailure failure) {
            throw failure.leaving(term.at(), budget).typed(term.typeOnFailure(failure.type()));
        }
    }

    /** Evaluates and converts, so that a value of the wrong type is reported where it is written. */
    public <T> T evaluate(Term term, Function<Value, T> conversion) {
        Value value = evaluate(term);
        try {
            return conversion.apply(value);
        } catch (EvaluationFailure failure) {
            throw failure.at(term.at());
        }
    }

    String string(Term term) {
        return evaluate(term, value -> value.asString(budget));
    }

    /** Like {@link #attempt}, but a failure also carries the type that the term would have had. */
    Outcome probe(Term term) {
        probes++;
        try {
            return attempt(term);
        } finally {
            probes--;
        }
    }

    boolean isProbing() {
        return probes > 0;
    }

    Outcome attempt(Term term) {
        return attempt(() -> evaluate(term));
    }

    Outcome attempt(Supplier<Value> work) {
        try {
            return new Outcome(work.get(), null);
        } catch (EvaluationFailure failure) {
            failure.absorb(budget);
            return new Outcome(Value.Null.BARE, failure);
        }
    }

    /** Runs the body for each element, with the key and the value in the next two slots. */
    public void forEach(Term source, Runnable body) {
        Value collection = evaluate(source);
        if (collection instanceof Mapping mapping) {
            mapping.entries().forEach((key, value) -> run(new Str(key), value, body));
        } else if (collection instanceof Sequence sequence) {
            int index = 0;
            for (Value item : sequence.items()) {
                run(sequence.type().is(Kind.SET) ? item : Real.count(index++), item, body);
            }
        } else {
            throw collection.mismatch("a list or a map to loop over").at(source.at());
        }
    }

    private void run(Value key, Value value, Runnable body) {
        budget.spend(3);
        locals.add(key);
        locals.add(value);
        try {
            body.run();
        } finally {
            locals.remove(locals.size() - 1);
            locals.remove(locals.size() - 1);
        }
    }
}
