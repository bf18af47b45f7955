package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** When two values are the same, and the order of a set's elements. */
public final class Equality {
    private Equality() {}

    /** Nothing is converted: "1" is not 1, and a list is not a tuple. */
    public static boolean equal(Value a, Value b, Budget budget) {
        if (a instanceof Null || b instanceof Null) {
            return a instanceof Null && b instanceof Null;
        }
        return a.type().matches(b.type(), budget) && sameContent(a, b, budget);
    }

    private static boolean sameContent(Value a, Value b, Budget budget) {
        budget.spend(1);
        if (a instanceof Real x && b instanceof Real y) {
            budget.spend(x.weight() + y.weight());
            return x.sameAs(y, budget);
        } else if (a instanceof Str x && b instanceof Str y) {
            budget.spend(Math.min(x.weight(), y.weight()) / Budget.ALLOCATION);
            return x.text().equals(y.text());
        } else if (a instanceof Sequence x && b instanceof Sequence y) {
            return sameContent(x.items(), y.items(), budget);
        } else if (a instanceof Mapping x && b instanceof Mapping y) {
            x.entries().keySet().forEach(budget::read);
            return x.entries().keySet().equals(y.entries().keySet())
                    && sameContent(x.entries().values(), y.entries().values(), budget);
        } else if (a instanceof Bool x && b instanceof Bool y) {
            return x == y;
        }
        return a instanceof Null && b instanceof Null;
    }

    private static boolean sameContent(Collection<Value> a, Collection<Value> b, Budget budget) {
        if (a.size() != b.size()) {
            return false;
        }
        Iterator<Value> others = b.iterator();
        for (Value value : a) {
            if (!sameContent(value, others.next(), budget)) {
                return false;
            }
        }
        return true;
    }

    /** The first of each group of equal items, which all have one type. */
    public static List<Value> distinct(List<Value> items, Budget budget) {
        return distinct(items, number -> number.isZero() ? "0" : number.asString(budget), budget);
    }

    private static List<Value> distinct(List<Value> items, Function<Real, String> numbers, Budget budget) {
        Set<String> seen = new HashSet<>();
        return items.stream()
                .filter(item -> seen.add(spell(item, numbers, budget)))
                .toList();
    }

    /** Strings, numbers and bools ascend, and null is last. Other values are ordered by Terraform's internal text for them. */
    static List<Value> asSet(List<Value> items, Budget budget) {
        record Keyed(Value value, String key) {}
        Function<Real, String> roughly = number -> GoNumberFormat.general(number, 10, budget);
        // A set keeps both 0 and -0, though they are equal.
        return distinct(items, number -> number.asString(budget), budget).stream()
                .map(item -> new Keyed(
                        item, item instanceof Str || item instanceof Real ? "" : spell(item, roughly, budget)))
                .sorted((a, b) -> {
                    budget.spend(2 + Math.min(a.value.weight(), b.value.weight()));
                    if (a.value instanceof Real x && b.value instanceof Real y) {
                        return x.isZero() && y.isZero() ? Boolean.compare(y.negative(), x.negative()) : x.compare(y);
                    } else if (a.value instanceof Str x && b.value instanceof Str y) {
                        return Unicode.ORDER.compare(x.text(), y.text());
                    }
                    return Unicode.ORDER.compare(a.key, b.key);
                })
                .map(Keyed::value)
                .toList();
    }

    private static String spell(Value value, Function<Real, String> numbers, Budget budget) {
        budget.spend(Budget.ALLOCATION + 3 * value.weight());
        StringBuilder out = new StringBuilder();
        spell(value, numbers, out);
        return out.toString();
    }

    private static void spell(Value value, Function<Real, String> numbers, StringBuilder out) {
        if (value instanceof Real number) {
            out.append(numbers.apply(number));
        } else if (value instanceof Str string) {
            out.append(quote(string.text()));
        } else if (value instanceof Bool) {
            out.append(value.asBool() ? 'T' : 'F');
        } else if (value instanceof Sequence sequence) {
            boolean tuple = value.type().is(Kind.TUPLE);
            out.append(tuple ? '<' : '[');
            for (Value item : sequence.items()) {
                spell(item, numbers, out);
                out.append(';');
            }
            out.append(tuple ? '>' : ']');
        } else if (value instanceof Mapping mapping) {
            boolean object = value.type().is(Kind.OBJECT);
            out.append(object ? '<' : '{');
            mapping.entries().forEach((key, item) -> {
                out.append(object ? "" : quote(key) + ":");
                spell(item, numbers, out);
                out.append(';');
            });
            out.append(object ? '>' : '}');
        } else {
            out.append('~');
        }
    }

    private static String quote(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int named = "\"\\\007\b\f\n\r\t\013".indexOf(c);
            if (named >= 0) {
                out.append('\\').append("\"\\abfnrtv".charAt(named));
            } else if (c != ' '
                    && (Character.isISOControl(c)
                            || Character.isSpaceChar(c)
                            || Character.getType(c) == Character.FORMAT)) {
                out.append(c < 0x80 ? "\\x" + JsonEncoding.hex(c, 2) : "\\u" + JsonEncoding.hex(c, 4));
            } else {
                out.append(c);
            }
        }
        return out.append('"').toString();
    }
}
