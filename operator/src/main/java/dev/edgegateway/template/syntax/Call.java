package dev.edgegateway.template.syntax;

import dev.edgegateway.template.function.Functions;
import dev.edgegateway.template.syntax.Scope.Outcome;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import java.util.ArrayList;
import java.util.List;

/**
 * A call of a function. {@code try} and {@code can} are here, as they alone take their arguments unevaluated.
 *
 * @param spread whether the last argument is a list of arguments, as {@code ...} asks
 */
record Call(int at, String name, List<Term> arguments, boolean spread) implements Term {
    @Override
    public Value compute(Scope scope) {
        if (Functions.isLazy(name)) {
            return name.equals("try") ? firstThatWorks(scope) : works(scope);
        }
        List<Value> values = new ArrayList<>();
        arguments.forEach(argument -> values.add(scope.evaluate(argument)));
        try {
            if (spread) {
                values.addAll(values.remove(values.size() - 1).asSequence().items());
            }
            scope.budget().spend(4L + values.size());
            return scope.functions().call(name, values);
        } catch (EvaluationFailure failure) {
            throw failure.within(name);
        }
    }

    private Value firstThatWorks(Scope scope) {
        Outcome last = null;
        for (Term argument : arguments) {
            last = scope.attempt(argument);
            if (!last.failed()) {
                break;
            }
        }
        if (last == null) {
            throw new EvaluationFailure("try: expected at least 1 argument");
        }
        return last.get();
    }

    private Value works(Scope scope) {
        if (arguments.size() != 1) {
            throw new EvaluationFailure("can: expected 1 argument, but got " + arguments.size());
        }
        return Bool.of(!scope.attempt(arguments.get(0)).failed());
    }
}
