package dev.edgegateway.template.syntax;

import dev.edgegateway.template.function.Functions;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.DecimalText;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The grammar of expressions, by recursive descent. */
public final class ExpressionParser {
    /** From the loosest to the tightest, and in each level the longer symbol first. */
    private static final List<List<String>> OPERATORS = List.of(
            List.of("||"),
            List.of("&&"),
            List.of("==", "!="),
            List.of("<=", ">=", "<", ">"),
            List.of("+", "-"),
            List.of("*", "/", "%"));

    private static final Map<String, Value> KEYWORDS =
            Map.of("true", Bool.TRUE, "false", Bool.FALSE, "null", Value.Null.BARE);

    private final Cursor in;

    public ExpressionParser(Cursor in) {
        this.in = in;
    }

    public static Term whole(Cursor in) {
        Term term = new ExpressionParser(in).expression();
        in.skip();
        if (!in.atEnd()) {
            throw in.expected("the end of the expression");
        }
        return term;
    }

    public Term expression() {
        int at = in.skip();
        in.enter();
        Term term = operation(0);
        if (in.accept("?")) {
            Term whenTrue = expression();
            in.expect(":");
            term = new Term.Conditional(at, term, whenTrue, expression());
        }
        in.leave();
        return term;
    }

    /** Reads what follows {@code for} and gives the collection. The caller leaves the loop's scope. */
    Term loopHeader() {
        String key = "";
        String value = in.identifier("a variable name after \"for\"");
        if (in.accept(",")) {
            key = value;
            value = in.identifier("a second variable name");
        }
        if (!in.acceptKeyword("in")) {
            throw in.expected("\"in\"");
        }
        Term source = expression();
        in.identifiers().enterLoop(key, value);
        return source;
    }

    private Term operation(int level) {
        if (level == OPERATORS.size()) {
            return operand();
        }
        Term first = operation(level + 1);
        List<Operation.Next> rest = new ArrayList<>();
        for (String operator = operator(level); operator != null; operator = operator(level)) {
            in.budget().spend(Budget.ALLOCATION);
            rest.add(new Operation.Next(in.position() - operator.length(), operator, operation(level + 1)));
        }
        return rest.isEmpty() ? first : new Operation(first.at(), first, rest);
    }

    private @Nullable String operator(int level) {
        in.skip();
        for (String operator : OPERATORS.get(level)) {
            if (in.take(operator)) {
                return operator;
            }
        }
        return null;
    }

    private Term operand() {
        int at = in.skip();
        int sign = in.peek(0);
        if (in.take("-") || in.take("!")) {
            in.enter();
            Term term = new Term.Unary(at, (char) sign, operand());
            in.leave();
            return term;
        }
        Term term = term(at);
        List<Traversal.Step> steps = steps();
        return steps.isEmpty() ? term : new Traversal(at, term, steps);
    }

    private Term term(int at) {
        if (in.isDigit(0)) {
            return number(at, in.numeral());
        } else if (in.take("\"")) {
            return TextParser.quoted(in, at);
        } else if (in.take("<<")) {
            return TextParser.heredoc(in, at);
        } else if (in.take("(")) {
            return enclosed(")", this::expression);
        } else if (in.take("[")) {
            return enclosed("]", () -> in.acceptKeyword("for") ? tupleFor(at) : tuple(at));
        } else if (in.take("{")) {
            return enclosed("}", () -> in.acceptKeyword("for") ? objectFor(at) : object(at));
        }
        String name = in.identifier("an expression");
        if (in.sees("::")) {
            throw new EvaluationFailure(
                            "functions in the namespace " + EvaluationFailure.quote(name) + " are not supported")
                    .at(at);
        }
        if (in.accept("(")) {
            String function = Functions.require(name, at);
            return enclosed(")", () -> call(at, function));
        }
        Value keyword = KEYWORDS.get(name);
        return keyword == null ? in.identifiers().resolve(name, at, in.budget()) : new Term.Constant(at, keyword);
    }

    private Term number(int at, String numeral) {
        try {
            return new Term.Constant(
                    at,
                    DecimalText.parse(numeral, in.budget())
                            .orElseThrow(() ->
                                    new EvaluationFailure(EvaluationFailure.quote(numeral) + " is not a number")));
        } catch (EvaluationFailure failure) {
            throw failure.at(at);
        }
    }

    private Term enclosed(String closer, Supplier<Term> content) {
        boolean before = in.newlinesMatter(false);
        Term term = content.get();
        in.expect(closer);
        in.newlinesMatter(before);
        return term;
    }

    private List<Term> items(String closer) {
        List<Term> items = new ArrayList<>();
        while (!in.sees(closer)) {
            items.add(expression());
            if (!in.accept(",")) {
                break;
            }
        }
        return items;
    }

    private Term tuple(int at) {
        return new Term.TupleOf(at, items("]"));
    }

    private Term call(int at, String name) {
        List<Term> arguments = items(")");
        boolean spread = in.accept("...");
        if (spread && Functions.isLazy(name)) {
            throw new EvaluationFailure(name + ": the arguments cannot be expanded with ...").at(at);
        }
        return new Call(at, name, arguments, spread);
    }

    private Term object(int at) {
        List<Term> keys = new ArrayList<>();
        List<Term> values = new ArrayList<>();
        while (!in.sees("}")) {
            in.newlinesMatter(true);
            keys.add(key());
            if (!in.accept("=") && !in.accept(":")) {
                throw in.expected("\"=\" after the key");
            }
            values.add(expression());
            if (!in.accept(",") && !in.takeNewline() && !in.at("}")) {
                throw in.expected("a comma, a new line or \"}\"");
            }
            in.newlinesMatter(false);
        }
        return new Term.ObjectOf(at, keys, values);
    }

    /** A bare word is the key itself, and not a variable. */
    private Term key() {
        int at = in.skip();
        String word = in.word();
        if (!word.isEmpty() && (in.sees(":") || (in.sees("=") && !in.at("==")))) {
            return new Term.Constant(at, in.budget().string(word));
        }
        in.moveTo(at);
        Term key = expression();
        if (!word.isEmpty() && key instanceof Traversal path && isPlainPath(path)) {
            throw new EvaluationFailure("this key is ambiguous: put it in parentheses to use its value, or in quotes")
                    .at(at);
        }
        return key;
    }

    private static boolean isPlainPath(Traversal path) {
        return !(path.source() instanceof Call)
                && path.steps().stream()
                        .allMatch(step -> step instanceof Traversal.Attribute
                                || (step instanceof Traversal.Index index && index.key() instanceof Term.Constant));
    }

    private Term tupleFor(int at) {
        Term source = loopHeader();
        in.expect(":");
        return new ForExpression(at, source, null, expression(), false, loopFilter());
    }

    private Term objectFor(int at) {
        Term source = loopHeader();
        in.expect(":");
        Term key = expression();
        in.expect("=>");
        return new ForExpression(at, source, key, expression(), in.accept("..."), loopFilter());
    }

    private @Nullable Term loopFilter() {
        Term filter = in.acceptKeyword("if") ? expression() : null;
        in.identifiers().leaveLoop();
        return filter;
    }

    private List<Traversal.Step> steps() {
        List<Traversal.Step> steps = new ArrayList<>();
        while (true) {
            int at = in.skip();
            if (acceptDot()) {
                steps.add(in.accept("*") ? attributeSplat(at) : dotted(at));
            } else if (in.take("[")) {
                steps.add(bracketed(at));
            } else {
                return steps;
            }
        }
    }

    private boolean acceptDot() {
        return !in.sees("...") && in.take(".");
    }

    private Traversal.Step dotted(int at) {
        in.skip();
        if (!in.isDigit(0)) {
            return new Traversal.Attribute(
                    at, in.budget().string(in.identifier("an attribute name")).text());
        }
        String numeral = in.numeral();
        if (numeral.contains(".")) {
            throw new EvaluationFailure("indexes after a dot cannot be chained; write them in brackets").at(at);
        }
        return new Traversal.Index(at, number(at, numeral));
    }

    /** The older {@code .*} covers only the dotted steps after it, where {@code [*]} covers them all. */
    private Traversal.Step attributeSplat(int at) {
        List<Traversal.Step> each = new ArrayList<>();
        while (acceptDot()) {
            each.add(dotted(in.position() - 1));
        }
        return new Traversal.Splat(at, each);
    }

    private Traversal.Step bracketed(int at) {
        if (!in.accept("*")) {
            return new Traversal.Index(at, enclosed("]", this::expression));
        }
        in.expect("]");
        in.enter();
        Traversal.Step splat = new Traversal.Splat(at, steps());
        in.leave();
        return splat;
    }
}
