package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A {@code for} in brackets, which makes a tuple, or in braces, which has a key and makes an object.
 *
 * @param grouped whether values with the same key are gathered, as {@code ...} asks, rather than refused
 */
record ForExpression(
        int at,
        Term source,
        @Nullable Term key,
        Term value,
        boolean grouped,
        @Nullable Term filter) implements Term {
    @Override
    public Value compute(Scope scope) {
        return CollectionBuilder.of(
                scope, builder -> key == null ? tuple(builder, scope) : object(key, builder, scope));
    }

    @Override
    public Type typeOnFailure(Type given) {
        return given;
    }

    private Value tuple(CollectionBuilder builder, Scope scope) {
        List<Value> items = new ArrayList<>();
        forEachKept(scope, () -> items.add(builder.part(value)));
        return Sequence.tuple(items, scope.budget());
    }

    private Value object(Term keyNode, CollectionBuilder builder, Scope scope) {
        SortedMap<String, List<Value>> groups = new TreeMap<>(Unicode.ORDER);
        forEachKept(scope, () -> {
            String name = scope.string(keyNode);
            scope.budget().spend(Budget.ALLOCATION + (long) name.length());
            List<Value> group = groups.computeIfAbsent(name, unused -> new ArrayList<>(1));
            if (!grouped && !group.isEmpty()) {
                throw new EvaluationFailure("two elements have the key " + EvaluationFailure.quote(name)
                                + "; put ... after the value to group them")
                        .at(keyNode.at());
            }
            group.add(builder.part(value));
        });
        SortedMap<String, Value> entries = Mapping.newEntries();
        groups.forEach(
                (name, group) -> entries.put(name, grouped ? Sequence.tuple(group, scope.budget()) : group.get(0)));
        return Mapping.object(entries, scope.budget());
    }

    private void forEachKept(Scope scope, Runnable body) {
        scope.forEach(source, () -> {
            if (filter == null || scope.evaluate(filter, Value::asBool)) {
                scope.budget().spend(2);
                body.run();
            }
        });
    }
}
