package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Type.Kind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A value of the language. The accessors convert as Terraform does where it needs a string, a number or a bool. */
public sealed interface Value permits Real, Value.Null, Value.Str, Value.Bool, Value.Sequence, Value.Mapping {
    Type type();

    /** The steps that a walk over the whole value takes. */
    long weight();

    default String asString(Budget budget) {
        throw mismatch("a string");
    }

    default Real asNumber(Budget budget) {
        throw mismatch("a number");
    }

    default boolean asBool() {
        throw mismatch("a bool");
    }

    default Sequence asSequence() {
        if (this instanceof Sequence sequence) {
            return sequence;
        }
        throw mismatch("a list");
    }

    default Mapping asMapping() {
        if (this instanceof Mapping mapping) {
            return mapping;
        }
        throw mismatch("a map or an object");
    }

    default String label() {
        return type().kind().label();
    }

    default EvaluationFailure mismatch(String wanted) {
        return new EvaluationFailure("expected " + wanted + ", but this is " + label());
    }

    private static long weigh(Type type, Collection<Value> parts) {
        long weight = type.is(Kind.TUPLE) || type.is(Kind.OBJECT) ? 1 : type.weight();
        for (Value part : parts) {
            weight += part.weight();
        }
        return Budget.capped(weight);
    }

    record Null(Type type) implements Value {
        public static final Null BARE = new Null(Type.ANY);

        @Override
        public long weight() {
            return type.weight();
        }

        @Override
        public String label() {
            return "null";
        }
    }

    record Str(String text) implements Value {
        @Override
        public Type type() {
            return Type.STRING;
        }

        @Override
        public long weight() {
            return 1L + text.length() / Budget.CHARACTERS_PER_STEP;
        }

        @Override
        public String asString(Budget budget) {
            return text;
        }

        @Override
        public Real asNumber(Budget budget) {
            return DecimalText.parse(text, budget).orElseThrow(() -> mismatch("a number"));
        }

        @Override
        public boolean asBool() {
            return switch (text) {
                case "true", "1" -> true;
                case "false", "0" -> false;
                default -> throw mismatch("a bool");
            };
        }

        @Override
        public String label() {
            return "the string " + EvaluationFailure.quote(text);
        }
    }

    enum Bool implements Value {
        FALSE,
        TRUE;

        public static Bool of(boolean value) {
            return value ? TRUE : FALSE;
        }

        @Override
        public Type type() {
            return Type.BOOL;
        }

        @Override
        public long weight() {
            return 1;
        }

        @Override
        public String asString(Budget budget) {
            return String.valueOf(asBool());
        }

        @Override
        public boolean asBool() {
            return this == TRUE;
        }
    }

    /** A tuple, a list or a set. A set's items are distinct and in Terraform's order. */
    record Sequence(Type type, List<Value> items, long weight) implements Value {
        public static Sequence tuple(List<Value> items, Budget budget) {
            return of(Type.tuple(typesOf(items)), items, budget);
        }

        public static Sequence list(Type element, List<Value> items, Budget budget) {
            return of(Type.collection(Kind.LIST, element), items, budget);
        }

        public static Sequence of(Type type, List<Value> items, Budget budget) {
            budget.spend(2L * Budget.ALLOCATION + items.size());
            return new Sequence(type, items, weigh(type, items));
        }
    }

    /** An object or a map, with its keys in {@link Unicode#ORDER}. */
    record Mapping(Type type, SortedMap<String, Value> entries, long weight) implements Value {
        public static SortedMap<String, Value> newEntries() {
            return new TreeMap<>(Unicode.ORDER);
        }

        public static Mapping object(SortedMap<String, Value> entries, Budget budget) {
            return of(Type.of(Kind.OBJECT, typesOf(entries.values()), List.copyOf(entries.keySet())), entries, budget);
        }

        public static Mapping of(Type type, SortedMap<String, Value> entries, Budget budget) {
            long keys = 0;
            for (String key : entries.keySet()) {
                keys += 1 + key.length() / Budget.CHARACTERS_PER_STEP;
            }
            budget.spend((2L + entries.size()) * Budget.ALLOCATION);
            return new Mapping(type, entries, Budget.capped(keys + weigh(type, entries.values())));
        }

        public Value get(String key, Budget budget) {
            budget.read(key);
            Value value = entries.get(key);
            if (value == null) {
                // The message lists the names, unless there are many.
                budget.spend((long) Budget.ALLOCATION * Math.min(entries.size(), EvaluationFailure.LISTED_CHOICES));
                throw new EvaluationFailure("there is no attribute " + EvaluationFailure.quote(key)
                        + EvaluationFailure.choices(entries.keySet()));
            }
            return value;
        }
    }

    static List<Type> typesOf(Collection<Value> values) {
        List<Type> types = new ArrayList<>(values.size());
        for (Value value : values) {
            types.add(value.type());
        }
        return types;
    }
}
