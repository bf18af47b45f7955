package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.GoNumberFormat;
import dev.edgegateway.template.value.JsonEncoding;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** {@code format} and {@code formatlist}. */
final class Format {
    private static final Pattern VERB =
            Pattern.compile("%([-+# 0]*+)([1-9]\\d*+)?(?:\\.(\\d*+))?(?:\\[([1-9]\\d*+)])?([a-zA-Z])");

    /** One % sequence. A width or a precision that is not given is -1. */
    record Verb(String flags, int width, int precision, char letter) {
        boolean has(char flag) {
            return flags.indexOf(flag) >= 0;
        }
    }

    private Format() {}

    static Value format(Arguments args) {
        return apply(args.string(0), args.values().subList(1, args.size()), args.budget());
    }

    static Value formatList(Arguments args) {
        String format = args.string(0);
        List<Value> values = args.values().subList(1, args.size());
        Set<Integer> lengths = values.stream()
                .filter(Sequence.class::isInstance)
                .map(value -> value.asSequence().items().size())
                .collect(Collectors.toSet());
        if (lengths.size() > 1) {
            throw new EvaluationFailure("the lists have different lengths");
        }
        int count = lengths.stream().findFirst().orElse(1);
        List<Value> results = new ArrayList<>();
        while (results.size() < count) {
            args.budget().spend(values.size());
            args.budget().read(format);
            List<Value> row = new ArrayList<>();
            values.forEach(value ->
                    row.add(value instanceof Sequence list ? list.items().get(results.size()) : value));
            results.add(apply(format, row, args.budget()));
        }
        return Sequence.list(Type.STRING, results, args.budget());
    }

    private static Value apply(String format, List<Value> values, Budget budget) {
        StringBuilder out = new StringBuilder();
        Matcher match = VERB.matcher(format);
        int copied = 0;
        int argument = 0;
        int highest = 0;
        for (int at = format.indexOf('%'); at >= 0; at = format.indexOf('%', copied)) {
            budget.spend(Budget.ALLOCATION);
            budget.append(out, format.substring(copied, at));
            if (format.startsWith("%%", at)) {
                budget.append(out, "%");
                copied = at + 2;
                continue;
            }
            if (!match.region(at, format.length()).lookingAt()) {
                throw new EvaluationFailure(
                        "there is no valid verb at " + EvaluationFailure.quote(format.substring(at)));
            }
            argument = match.group(4) == null ? argument + 1 : size(match.group(4));
            if (argument > values.size()) {
                throw new EvaluationFailure("there is no argument left for " + EvaluationFailure.quote(match.group()));
            }
            highest = Math.max(highest, argument);
            Verb verb = new Verb(
                    match.group(1),
                    size(match.group(2)),
                    size(match.group(3)),
                    match.group(5).charAt(0));
            budget.append(out, write(verb, values.get(argument - 1), budget));
            copied = match.end();
        }
        if (highest < values.size()) {
            throw new EvaluationFailure("the format uses " + highest + " of the " + values.size() + " values");
        }
        budget.append(out, format.substring(copied));
        return budget.string(out);
    }

    /** A size over the limit on text is cut to just over it, since every such size fails alike. */
    private static int size(@Nullable String digits) {
        if (digits == null) {
            return -1;
        }
        int size = 0;
        for (int i = 0; i < digits.length(); i++) {
            size = Math.min(size * 10 + digits.charAt(i) - '0', 2 * Budget.MAX_TEXT);
        }
        return size;
    }

    private static String write(Verb verb, Value value, Budget budget) {
        return switch (verb.letter()) {
            case 'v' -> pad(verb, natural(verb, value, budget), budget);
            case 't' -> String.valueOf(value.asBool());
            case 's' -> pad(verb, shorten(verb, value.asString(budget), budget), budget);
            case 'q' ->
                pad(
                        verb,
                        JsonEncoding.encode(budget.string(shorten(verb, value.asString(budget), budget)), budget),
                        budget);
            case 'b', 'd', 'o', 'x', 'X' -> NumberVerbs.integer(verb, value.asNumber(budget), budget);
            case 'e', 'E', 'f', 'g', 'G' -> NumberVerbs.fraction(verb, value.asNumber(budget), budget);
            default -> throw new EvaluationFailure("the verb %" + verb.letter() + " is not supported");
        };
    }

    private static String natural(Verb verb, Value value, Budget budget) {
        if (!verb.has('#') && value instanceof Str string) {
            return string.text();
        } else if (!verb.has('#') && value instanceof Real number) {
            return GoNumberFormat.general(number, -1, budget);
        }
        return JsonEncoding.encode(value, budget);
    }

    private static String shorten(Verb verb, String text, Budget budget) {
        return verb.precision() > 0 ? text.substring(0, Unicode.offset(text, verb.precision(), budget)) : text;
    }

    private static String pad(Verb verb, String text, Budget budget) {
        if (verb.width() < 0) {
            return text;
        }
        String padding = budget.repeat(verb.has('0') ? "0" : " ", verb.width() - Unicode.length(text, budget));
        return verb.has('-') ? text + padding : padding + text;
    }
}
