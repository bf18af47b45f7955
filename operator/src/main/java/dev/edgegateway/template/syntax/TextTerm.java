package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Value;
import java.util.List;

/** A template file, a quoted string or a heredoc. Its directives all write to one buffer. */
record TextTerm(int at, List<Part> parts) implements Term {
    sealed interface Part {
        int at();
    }

    record Literal(int at, String text) implements Part {}

    record Interpolation(int at, Term value) implements Part {}

    record If(int at, Term condition, List<Part> then, List<Part> otherwise) implements Part {}

    record For(int at, Term source, List<Part> body) implements Part {}

    @Override
    public Value compute(Scope scope) {
        StringBuilder out = new StringBuilder();
        write(parts, scope, out);
        return scope.budget().string(out);
    }

    @Override
    public Type typeOnFailure(Type given) {
        return Type.STRING;
    }

    private static void write(List<Part> parts, Scope scope, StringBuilder out) {
        for (Part part : parts) {
            try {
                if (part instanceof Literal literal) {
                    scope.budget().append(out, literal.text());
                } else if (part instanceof Interpolation interpolation) {
                    scope.budget().append(out, scope.string(interpolation.value()));
                } else if (part instanceof If branch) {
                    write(
                            scope.evaluate(branch.condition(), Value::asBool) ? branch.then() : branch.otherwise(),
                            scope,
                            out);
                } else if (part instanceof For loop) {
                    scope.forEach(loop.source(), () -> write(loop.body(), scope, out));
                }
            } catch (EvaluationFailure failure) {
                throw failure.leaving(part.at(), scope.budget());
            }
        }
    }
}
