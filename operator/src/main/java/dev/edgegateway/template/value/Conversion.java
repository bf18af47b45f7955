package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.IntStream;

/** Terraform's automatic conversions between types. */
public final class Conversion {
    private Conversion() {}

    /** Whether some values of the one type convert to the other: "1" is a number, though "a" is not. */
    static boolean exists(Type from, Type to, Budget budget) {
        budget.spend(2);
        if (from.is(Kind.ANY) || to.is(Kind.ANY)) {
            return true;
        }
        return switch (to.kind()) {
            case ANY, STRING -> from.kind().isPrimitive();
            case NUMBER, BOOL -> from.is(to.kind()) || from.is(Kind.STRING);
            case LIST, SET ->
                from.kind().isSequence() && elementFor(from, to, budget).isPresent();
            case MAP ->
                (from.is(Kind.MAP) || from.is(Kind.OBJECT))
                        && elementFor(from, to, budget).isPresent();
            case TUPLE ->
                from.is(Kind.TUPLE)
                        && from.members().size() == to.members().size()
                        && IntStream.range(0, to.members().size())
                                .allMatch(i -> exists(
                                        from.members().get(i), to.members().get(i), budget));
            case OBJECT ->
                IntStream.range(0, to.names().size())
                                .allMatch(i -> attribute(from, to.names().get(i), budget)
                                        .filter(member ->
                                                exists(member, to.members().get(i), budget))
                                        .isPresent())
                        && (from.is(Kind.OBJECT) || from.is(Kind.MAP));
        };
    }

    public static Optional<Type> attribute(Type type, String name, Budget budget) {
        budget.spend(Budget.ALLOCATION);
        budget.read(name);
        if (type.is(Kind.MAP)) {
            return Optional.of(type.element());
        }
        int index = Collections.binarySearch(type.names(), name, Unicode.ORDER);
        return index < 0 ? Optional.empty() : Optional.of(type.members().get(index));
    }

    /** The type that each member takes on its way into a collection, if all of them can. */
    private static Optional<Type> elementFor(Type from, Type collection, Budget budget) {
        Optional<Type> element = Optional.of(collection.element());
        if (collection.element().is(Kind.ANY) && !from.members().isEmpty()) {
            // The members must really share a type. If they agreed only because one is null, the list would have mixed
            // types.
            element = Unification.unify(from.members(), budget)
                    .filter(unified -> !unified.is(Kind.ANY)
                            || from.is(Kind.OBJECT)
                            || from.members().stream().allMatch(member -> member.is(Kind.ANY)));
        }
        return element.filter(target -> from.members().stream().allMatch(member -> exists(member, target, budget)));
    }

    public static Value convert(Value value, Type to, Budget budget) {
        if (to.is(Kind.ANY) || value.type().matches(to, budget)) {
            return value;
        }
        if (!exists(value.type(), to, budget)) {
            throw mismatch(value, to);
        }
        if (value instanceof Null) {
            boolean keepsElement =
                    to.members().equals(List.of(Type.ANY)) && to.kind() != Kind.TUPLE && to.kind() != Kind.OBJECT;
            return new Null(
                    keepsElement
                            ? Type.collection(
                                    to.kind(),
                                    elementFor(value.type(), to, budget).orElse(Type.ANY))
                            : to);
        }
        budget.spend(Budget.ALLOCATION);
        return switch (to.kind()) {
            case ANY -> value;
            case STRING -> new Str(value.asString(budget));
            case NUMBER -> value.asNumber(budget);
            case BOOL -> Bool.of(value.asBool());
            case LIST, SET, MAP -> collection(value, to, budget);
            case TUPLE -> tuple(value.asSequence(), to, budget);
            case OBJECT -> object(value.asMapping(), to, budget);
        };
    }

    private static EvaluationFailure mismatch(Value value, Type to) {
        if (value.type().is(to.kind())) {
            return new EvaluationFailure("expected " + to.kind().label() + " with other contents");
        } else if (value instanceof Sequence && (to.is(Kind.LIST) || to.is(Kind.SET))) {
            return new EvaluationFailure(
                    to.element().kind().isPrimitive()
                            ? "every element must be " + to.element().kind().label()
                            : "the elements must all have the same type");
        }
        return value.mismatch(to.kind().label());
    }

    private static Value tuple(Sequence from, Type to, Budget budget) {
        List<Value> items = new ArrayList<>();
        for (Value item : from.items()) {
            items.add(convert(item, to.members().get(items.size()), budget));
        }
        return Sequence.tuple(items, budget);
    }

    private static Value object(Mapping from, Type to, Budget budget) {
        SortedMap<String, Value> entries = Mapping.newEntries();
        for (String name : to.names()) {
            entries.put(name, convert(from.get(name, budget), to.members().get(entries.size()), budget));
        }
        return Mapping.object(entries, budget);
    }

    private static Value collection(Value from, Type to, Budget budget) {
        Type element = elementFor(from.type(), to, budget).orElseThrow();
        Collection<Value> parts = from instanceof Mapping mapping
                ? mapping.entries().values()
                : from.asSequence().items();
        List<Value> items = convertAll(parts, element, budget);
        // An element type that contains ANY can leave the items with different types, so they are unified once more.
        boolean unifyAgain = to.is(Kind.MAP)
                ? !element.members().isEmpty()
                : to.is(Kind.LIST) && from.type().is(Kind.TUPLE);
        if (unifyAgain && !items.isEmpty()) {
            element = Unification.unify(Value.typesOf(items), budget).orElseThrow(Conversion::mixed);
            items = convertAll(items, element, budget);
        }
        element = sharedType(items, element, budget);
        items = convertAll(items, element, budget);
        Type type = Type.collection(to.kind(), element);
        if (from instanceof Mapping mapping) {
            SortedMap<String, Value> entries = Mapping.newEntries();
            for (String key : mapping.entries().keySet()) {
                budget.read(key);
                entries.put(key, items.get(entries.size()));
            }
            return Mapping.of(type, entries, budget);
        }
        return Sequence.of(type, to.is(Kind.SET) ? Equality.asSet(items, budget) : items, budget);
    }

    private static List<Value> convertAll(Collection<Value> values, Type to, Budget budget) {
        budget.spend(values.size());
        List<Value> converted = new ArrayList<>(values.size());
        values.forEach(value -> converted.add(convert(value, to, budget)));
        return converted;
    }

    /** The type that all the items have. A null without a type does not count. */
    public static Type sharedType(List<Value> items, Type otherwise, Budget budget) {
        Type shared = Type.ANY;
        for (Value item : items) {
            if (shared.is(Kind.ANY)) {
                shared = item.type();
            } else if (!item.type().is(Kind.ANY) && !item.type().matches(shared, budget)) {
                throw mixed();
            }
        }
        return shared.is(Kind.ANY) ? otherwise : shared;
    }

    private static EvaluationFailure mixed() {
        return new EvaluationFailure("the elements must all have the same type");
    }
}
