package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.Equality;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Unification;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.IntStream;

/** The functions on lists and maps. Whether one gives a list or a tuple follows Terraform, as {@code ==} can tell. */
final class CollectionFunctions {
    /** Terraform's own limit. */
    private static final int MAX_RANGE = 1024;

    private CollectionFunctions() {}

    static Value length(Arguments args) {
        Value value = args.get(0);
        if (value instanceof Str string) {
            return Real.count(Unicode.length(string.text(), args.budget()));
        } else if (value instanceof Mapping mapping) {
            return Real.count(mapping.entries().size());
        } else if (value instanceof Sequence sequence) {
            return Real.count(sequence.items().size());
        }
        throw value.mismatch("a string, a list or a map");
    }

    static Value concat(Arguments args) {
        Budget budget = args.budget();
        List<Sequence> parts =
                IntStream.range(0, args.size()).mapToObj(args::ordered).toList();
        Optional<Type> list = parts.stream().allMatch(part -> part.type().is(Kind.LIST))
                ? Unification.unify(Value.typesOf(args.values()), budget)
                : Optional.empty();
        List<Value> items = new ArrayList<>();
        for (Sequence part : parts) {
            budget.spend(part.items().size());
            items.addAll(Conversion.convert(part, list.orElse(Type.ANY), budget)
                    .asSequence()
                    .items());
        }
        return list.isPresent()
                ? Sequence.list(Conversion.sharedType(items, list.get().element(), budget), items, budget)
                : Sequence.tuple(items, budget);
    }

    static Value contains(Arguments args) {
        Value wanted = args.get(1);
        if (wanted instanceof Null) {
            throw wanted.mismatch("a value to look for");
        }
        for (Value item : args.sequence(0).items()) {
            args.budget().spend(1);
            if (Equality.equal(item, wanted, args.budget())) {
                return Bool.TRUE;
            }
        }
        return Bool.FALSE;
    }

    static Value element(Arguments args) {
        List<Value> items = args.ordered(0).items();
        if (items.isEmpty()) {
            throw new EvaluationFailure("the list is empty");
        }
        return items.get(Math.floorMod(args.whole(1), items.size()));
    }

    static Value range(Arguments args) {
        Budget budget = args.budget();
        Real next = args.size() == 1 ? Real.count(0) : args.number(0);
        Real end = args.number(args.size() == 1 ? 0 : 1);
        Real step = args.size() == 3 ? args.number(2) : Real.count(end.compare(next) < 0 ? -1 : 1);
        int direction = step.compare(Real.count(0)) < 0 ? -1 : 1;
        if (end.compare(next) * direction < 0) {
            throw new EvaluationFailure("the step leads away from the end");
        }
        List<Value> items = new ArrayList<>();
        for (; end.compare(next) * direction > 0 && !end.sameAs(next, budget); next = next.plus(step)) {
            if (items.size() == MAX_RANGE) {
                throw new EvaluationFailure("this makes more than " + MAX_RANGE + " values");
            }
            budget.spend(Budget.ALLOCATION + next.weight() + step.weight() + end.weight());
            items.add(next);
        }
        return Sequence.list(Type.NUMBER, items, budget);
    }

    static Value sort(Arguments args) {
        Budget budget = args.budget();
        List<Value> sorted = args.listOf(Type.STRING, 0).items().stream()
                .map(item -> item.asString(budget))
                .sorted((a, b) -> {
                    budget.read(a.length() < b.length() ? a : b);
                    return Unicode.ORDER.compare(a, b);
                })
                .<Value>map(Str::new)
                .toList();
        budget.spend(2L * sorted.size());
        return Sequence.list(Type.STRING, sorted, budget);
    }

    static Value distinct(Arguments args) {
        Sequence list = args.listOf(Type.ANY, 0);
        return Sequence.of(list.type(), Equality.distinct(list.items(), args.budget()), args.budget());
    }

    static Value compact(Arguments args) {
        List<Value> kept = args.listOf(Type.STRING, 0).items().stream()
                .filter(item -> item instanceof Str string && !string.text().isEmpty())
                .toList();
        return Sequence.list(Type.STRING, kept, args.budget());
    }

    static Value flatten(Arguments args) {
        List<Value> items = new ArrayList<>();
        flatten(args.sequence(0), items, args.budget());
        return Sequence.tuple(items, args.budget());
    }

    private static void flatten(Sequence sequence, List<Value> out, Budget budget) {
        budget.spend(2L * sequence.items().size());
        for (Value item : sequence.items()) {
            if (item instanceof Sequence inner) {
                flatten(inner, out, budget);
            } else {
                out.add(item);
            }
        }
    }

    static Value coalesce(Arguments args) {
        Type type = Unification.unify(Value.typesOf(args.values()), args.budget())
                .orElseThrow(() -> new EvaluationFailure("the arguments have no type in common"));
        for (Value argument : args.values()) {
            Value value;
            try {
                value = Conversion.convert(argument, type, args.budget());
            } catch (EvaluationFailure failure) {
                // Terraform passes over an argument that does not convert.
                failure.absorb(args.budget());
                continue;
            }
            if (!(value instanceof Null)
                    && !(type.is(Kind.STRING) && value.asString(args.budget()).isEmpty())) {
                return value;
            }
        }
        throw new EvaluationFailure("every argument is null or an empty string");
    }

    static Value keys(Arguments args) {
        Mapping mapping = args.mapping(0);
        return partsOf(
                mapping,
                Type.STRING,
                mapping.entries().keySet().stream().<Value>map(Str::new).toList(),
                args.budget());
    }

    static Value values(Arguments args) {
        Mapping mapping = args.mapping(0);
        Type element = mapping.type().is(Kind.MAP) ? mapping.type().element() : Type.ANY;
        return partsOf(mapping, element, List.copyOf(mapping.entries().values()), args.budget());
    }

    private static Value partsOf(Mapping mapping, Type element, List<Value> parts, Budget budget) {
        budget.spend(2L * parts.size());
        return mapping.type().is(Kind.MAP) ? Sequence.list(element, parts, budget) : Sequence.tuple(parts, budget);
    }

    static Value lookup(Arguments args) {
        Mapping mapping = args.mapping(0);
        String key = args.string(1);
        if (args.size() == 2) {
            return mapping.get(key, args.budget());
        }
        Type type = mapping.type().is(Kind.MAP) ? mapping.type().element() : Type.ANY;
        return mapping.entries()
                .getOrDefault(key, args.get(2, value -> Conversion.convert(value, type, args.budget())));
    }

    static Value merge(Arguments args) {
        Budget budget = args.budget();
        SortedMap<String, Value> entries = Mapping.newEntries();
        boolean afterNull = false;
        for (int i = 0; i < args.size(); i++) {
            Type type = args.get(i).type();
            if (afterNull && type.kind().isSequence()) {
                // Terraform stops checking types at a null, and then accepts some lists by accident.
                throw EvaluationFailure.uncatchable("a list among the maps is not supported");
            }
            afterNull |= type.is(Kind.ANY);
            if (!(args.get(i) instanceof Null) || !(type.is(Kind.ANY) || type.is(Kind.MAP) || type.is(Kind.OBJECT))) {
                args.mapping(i).entries().forEach((key, value) -> {
                    budget.spend(4L + key.length());
                    entries.put(key, value);
                });
            }
        }
        boolean sameMaps = args.size() > 0
                && args.values().stream()
                        .allMatch(value -> value.type().is(Kind.MAP)
                                && value.type().matches(args.get(0).type(), budget));
        return sameMaps ? Mapping.of(args.get(0).type(), entries, budget) : Mapping.object(entries, budget);
    }
}
