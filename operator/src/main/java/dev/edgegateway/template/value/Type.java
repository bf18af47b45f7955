package dev.edgegateway.template.value;

import java.util.List;
import java.util.Locale;

/**
 * One of Terraform's types. They show in the output: {@code true ? 1 : "a"} is a string, and a list never equals a tuple.
 *
 * @param members the element type of a list, set or map, or the type of each part of a tuple or object
 * @param names an object's attribute names, sorted
 * @param weight the steps that a walk over the whole type takes
 */
public record Type(Kind kind, List<Type> members, List<String> names, long weight, int depth) {
    public static final Type ANY = of(Kind.ANY, List.of(), List.of());
    public static final Type STRING = of(Kind.STRING, List.of(), List.of());
    public static final Type NUMBER = of(Kind.NUMBER, List.of(), List.of());
    public static final Type BOOL = of(Kind.BOOL, List.of(), List.of());

    public enum Kind {
        /** The type of a bare {@code null}, and the wildcard in a conversion. */
        ANY,
        STRING,
        NUMBER,
        BOOL,
        LIST,
        SET,
        TUPLE,
        MAP,
        OBJECT;

        boolean isPrimitive() {
            return this == STRING || this == NUMBER || this == BOOL;
        }

        public boolean isSequence() {
            return this == LIST || this == SET || this == TUPLE;
        }

        public String label() {
            return (this == OBJECT ? "an " : "a ") + (this == ANY ? "null" : name().toLowerCase(Locale.ROOT));
        }
    }

    public static Type of(Kind kind, List<Type> members, List<String> names) {
        long weight = 1;
        int depth = 0;
        for (Type member : members) {
            weight += member.weight;
            depth = Math.max(depth, member.depth + 1);
        }
        for (String name : names) {
            weight += 1 + name.length() / Budget.CHARACTERS_PER_STEP;
        }
        Budget.requireShallow(depth);
        return new Type(kind, members, names, Budget.capped(weight), depth);
    }

    public static Type collection(Kind kind, Type element) {
        return of(kind, List.of(element), List.of());
    }

    public static Type tuple(List<Type> members) {
        return of(Kind.TUPLE, members, List.of());
    }

    public Type element() {
        return members.get(0);
    }

    public boolean is(Kind other) {
        return kind == other;
    }

    public boolean matches(Type other, Budget budget) {
        if (kind != other.kind || weight != other.weight) {
            return false;
        }
        budget.spend(weight);
        return members.equals(other.members) && names.equals(other.names);
    }
}
