package dev.edgegateway.template.syntax;

import dev.edgegateway.template.syntax.Scope.Outcome;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.Equality;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Real;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import java.util.List;

/** Binary operators of one precedence. They are a list, so that a long sum does not make a deep tree. */
record Operation(int at, Term first, List<Next> rest) implements Term {
    record Next(int at, String operator, Term operand) {}

    @Override
    public Value compute(Scope scope) {
        String operator = rest.get(0).operator();
        if (operator.equals("&&") || operator.equals("||")) {
            return logic(operator.equals("||"), scope);
        }
        Value result = scope.evaluate(first);
        for (Next next : rest) {
            Value right = scope.evaluate(next.operand());
            try {
                result = apply(next.operator(), result, right, scope.budget());
            } catch (EvaluationFailure failure) {
                throw failure.within("operator " + next.operator()).at(next.at());
            }
        }
        return result;
    }

    @Override
    public Type typeOnFailure(Type given) {
        return "+-*/%".contains(rest.get(0).operator()) ? Type.NUMBER : Type.BOOL;
    }

    private static Value apply(String operator, Value left, Value right, Budget budget) {
        if (operator.equals("==") || operator.equals("!=")) {
            return Bool.of(Equality.equal(left, right, budget) == operator.equals("=="));
        }
        Real a = left.asNumber(budget);
        Real b = right.asNumber(budget);
        boolean divides = operator.equals("/") || operator.equals("%");
        budget.spend((divides ? 5L : 1L) * Budget.ALLOCATION + a.weight() + b.weight());
        return switch (operator) {
            case "+" -> a.plus(b);
            case "-" -> a.plus(b.negate());
            case "*" -> a.times(b);
            case "/" -> a.dividedBy(b);
            case "%" -> a.modulo(b);
            case "<" -> Bool.of(a.compare(b) < 0);
            case ">" -> Bool.of(a.compare(b) > 0);
            case "<=" -> Bool.of(a.compare(b) < 0 || a.sameAs(b, budget));
            default -> Bool.of(a.compare(b) > 0 || a.sameAs(b, budget));
        };
    }

    /** If either side decides the result, a failure on the other is ignored. A wrong type always fails. */
    private Value logic(boolean decisive, Scope scope) {
        Outcome result = scope.probe(first);
        for (Next next : rest) {
            Outcome left = result;
            Outcome right = scope.probe(next.operand());
            result = scope.attempt(() -> {
                try {
                    return combine(decisive, left, right, scope.budget());
                } catch (EvaluationFailure failure) {
                    throw failure.at(next.at()).typed(Type.BOOL);
                }
            });
        }
        return result.get();
    }

    private static Value combine(boolean decisive, Outcome left, Outcome right, Budget budget) {
        boolean byLeft = settles(decisive, left, budget);
        boolean byRight = settles(decisive, right, budget);
        if (byLeft || byRight) {
            return Bool.of(decisive);
        }
        boolean a = left.get().asBool();
        boolean b = right.get().asBool();
        return Bool.of(decisive ? a || b : a && b);
    }

    private static boolean settles(boolean decisive, Outcome side, Budget budget) {
        if (side.failed() && (side.type().is(Kind.ANY) || side.type().is(Kind.BOOL))) {
            return false;
        }
        // In Terraform a null operand decides "and", as false does.
        return (Conversion.convert(side.get(), Type.BOOL, budget) == Bool.TRUE) == decisive;
    }
}
