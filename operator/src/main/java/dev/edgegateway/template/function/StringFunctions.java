package dev.edgegateway.template.function;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Unicode;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The functions on strings. */
final class StringFunctions {
    private StringFunctions() {}

    static Value join(Arguments args) {
        Budget budget = args.budget();
        String separator = args.string(0);
        StringBuilder out = new StringBuilder();
        String before = "";
        for (int i = 1; i < args.size(); i++) {
            for (Value item : args.listOf(Type.STRING, i).items()) {
                budget.append(out, before);
                budget.append(out, item.asString(budget));
                before = separator;
            }
        }
        return budget.string(out);
    }

    static Value split(Arguments args) {
        List<Value> items = new ArrayList<>();
        cut(
                args.string(1),
                args.string(0),
                args.budget(),
                piece -> items.add(args.budget().string(piece)));
        return Sequence.list(Type.STRING, items, args.budget());
    }

    /** An empty separator cuts between code points. */
    private static void cut(String text, String separator, Budget budget, Consumer<String> pieces) {
        if (separator.isEmpty()) {
            text.codePoints().forEach(c -> pieces.accept(Character.toString(c)));
            return;
        }
        // The search can compare most of the separator at every position.
        budget.spend((long) text.length() * separator.length() / 64);
        int start = 0;
        for (int end = text.indexOf(separator); end >= 0; end = text.indexOf(separator, start)) {
            pieces.accept(text.substring(start, end));
            start = end + separator.length();
        }
        pieces.accept(text.substring(start));
    }

    static Value replace(Arguments args) {
        String text = args.string(0);
        String target = args.string(1);
        String replacement = args.string(2);
        if (target.length() > 1 && target.startsWith("/") && target.endsWith("/")) {
            Regex regex = args.patterns().apply(target.substring(1, target.length() - 1));
            return args.budget().string(regex.replaceAll(text, replacement));
        }
        return replace(text, target, replacement, args.budget());
    }

    private static Value replace(String text, String target, String replacement, Budget budget) {
        StringBuilder out = new StringBuilder(target.isEmpty() ? replacement : "");
        cut(text, target, budget, piece -> {
            budget.append(out, piece);
            budget.append(out, replacement);
        });
        return budget.string(out.substring(0, out.length() - (target.isEmpty() ? 0 : replacement.length())));
    }

    static Value indent(Arguments args) {
        long spaces = args.whole(0);
        if (spaces < 0) {
            throw new EvaluationFailure("the number of spaces is negative");
        }
        return replace(args.string(1), "\n", "\n" + args.budget().repeat(" ", spaces), args.budget());
    }

    static Value substr(Arguments args) {
        Budget budget = args.budget();
        String text = args.string(0);
        long offset = args.whole(1);
        long length = args.whole(2);
        String rest = text.substring(
                Unicode.offset(text, offset < 0 ? offset + Unicode.length(text, budget) : offset, budget));
        // Terraform reads a length of zero as "all the rest" when the offset counts from the end.
        boolean all = length < 0 || (length == 0 && offset < 0);
        return budget.string(all ? rest : rest.substring(0, Unicode.offset(rest, length, budget)));
    }

    static Value trimPrefix(Arguments args) {
        String text = args.string(0);
        String prefix = args.string(1);
        return args.budget().string(text.startsWith(prefix) ? text.substring(prefix.length()) : text);
    }

    static Value trimSuffix(Arguments args) {
        String text = args.string(0);
        String suffix = args.string(1);
        return args.budget().string(text.endsWith(suffix) ? text.substring(0, text.length() - suffix.length()) : text);
    }
}
