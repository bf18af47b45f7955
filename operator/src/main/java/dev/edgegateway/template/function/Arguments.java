package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Sequence;
import java.util.List;
import java.util.function.Function;

/** The arguments of one call, converted on request. A failure says which argument it was. */
record Arguments(List<Value> values, Budget budget, Function<String, Regex> patterns) {
    int size() {
        return values.size();
    }

    Value get(int index) {
        return values.get(index);
    }

    <T> T get(int index, Function<Value, T> conversion) {
        try {
            return conversion.apply(values.get(index));
        } catch (EvaluationFailure failure) {
            throw failure.within("argument " + (index + 1));
        }
    }

    /** The budget is charged for one pass over the text. */
    String string(int index) {
        String text = get(index, value -> value.asString(budget));
        budget.read(text);
        return text;
    }

    Real number(int index) {
        return get(index, value -> value.asNumber(budget));
    }

    long whole(int index) {
        return get(index, value -> value.asNumber(budget).asLong());
    }

    Mapping mapping(int index) {
        return get(index, Value::asMapping);
    }

    Sequence sequence(int index) {
        return get(index, Value::asSequence);
    }

    /** A tuple or a list, which unlike a set has positions. */
    Sequence ordered(int index) {
        return get(index, value -> {
            if (value.type().is(Kind.SET)) {
                throw value.mismatch("a list");
            }
            return value.asSequence();
        });
    }

    Sequence listOf(Type element, int index) {
        Sequence list = get(
                index,
                value -> Conversion.convert(value, Type.collection(Kind.LIST, element), budget)
                        .asSequence());
        budget.spend(list.items().size());
        return list;
    }
}
