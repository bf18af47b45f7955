package dev.edgegateway.template;

import dev.edgegateway.template.syntax.Cursor;
import dev.edgegateway.template.syntax.Scope;
import dev.edgegateway.template.syntax.Term;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.JavaValues;
import dev.edgegateway.template.value.Value;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A parsed tree with its source. Here each {@link EvaluationFailure} becomes a {@link TemplateException}. */
final class ParsedSource {
    private final String source;
    private final Term root;
    private final Map<String, Integer> firstUses;

    private ParsedSource(String source, Term root, Map<String, Integer> firstUses) {
        this.source = source;
        this.root = root;
        this.firstUses = Collections.unmodifiableMap(firstUses);
    }

    static ParsedSource parse(String text, Function<Cursor, Term> grammar) throws TemplateException {
        String source = text.startsWith("\uFEFF") ? text.substring(1) : text;
        Cursor cursor = new Cursor(source);
        try {
            if (source.length() > Budget.MAX_SOURCE) {
                throw EvaluationFailure.uncatchable(
                        "the source is longer than the limit of " + Budget.MAX_SOURCE + " characters");
            }
            Term root = grammar.apply(cursor);
            return new ParsedSource(source, root, cursor.firstUses());
        } catch (EvaluationFailure failure) {
            throw report(source, failure.at(cursor.position()));
        }
    }

    Set<String> variables() {
        return firstUses.keySet();
    }

    <T> T run(Map<String, ?> variables, Budget budget, BiFunction<Value, Budget, T> result) throws TemplateException {
        try {
            return result.apply(new Scope(bind(variables, budget), budget).evaluate(root), budget);
        } catch (EvaluationFailure failure) {
            throw report(source, failure.at(root.at()));
        }
    }

    /** As in Terraform, every variable must exist, even one that only {@code try} or a dead branch mentions. */
    private Map<String, Value> bind(Map<String, ?> variables, Budget budget) {
        Map<String, Value> values = new HashMap<>();
        firstUses.forEach((name, at) -> {
            if (!variables.containsKey(name)) {
                throw new EvaluationFailure("there is no variable " + EvaluationFailure.quote(name)
                                + EvaluationFailure.choices(variables.keySet()))
                        .at(at);
            }
            try {
                values.put(name, JavaValues.read(variables.get(name), budget));
            } catch (EvaluationFailure failure) {
                throw failure.within("variable " + EvaluationFailure.quote(name))
                        .at(at);
            }
        });
        return values;
    }

    private static TemplateException report(String source, EvaluationFailure failure) {
        int offset = Math.min(failure.offset(), source.length());
        int lineStart = source.lastIndexOf('\n', offset - 1) + 1;
        int line =
                1 + (int) source.chars().limit(lineStart).filter(c -> c == '\n').count();
        return new TemplateException(line, 1 + source.codePointCount(lineStart, offset), failure.reason());
    }
}
