package dev.edgegateway.template.syntax;

import dev.edgegateway.template.syntax.Scope.Outcome;
import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Unification;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;

/** An expression in the tree. The small kinds are here, and the rest have a file each. */
public interface Term {
    /** The offset in the source that an error points to. */
    int at();

    /** Only {@link Scope#evaluate} calls this, as it counts the step and places the errors. */
    Value compute(Scope scope);

    /** See {@link EvaluationFailure#type}. A term that works the type out as it fails keeps the one given. */
    default Type typeOnFailure(Type given) {
        return Type.ANY;
    }

    record Constant(int at, Value value) implements Term {
        @Override
        public Value compute(Scope scope) {
            return value;
        }
    }

    record Variable(int at, String name) implements Term {
        @Override
        public Value compute(Scope scope) {
            scope.budget().spend(name.length() / 64);
            return scope.variable(name);
        }
    }

    record Local(int at, int slot) implements Term {
        @Override
        public Value compute(Scope scope) {
            return scope.local(slot);
        }
    }

    record Unary(int at, char operator, Term operand) implements Term {
        @Override
        public Value compute(Scope scope) {
            scope.budget().spend(Budget.ALLOCATION);
            return scope.evaluate(
                    operand,
                    value -> operator == '!'
                            ? Bool.of(!value.asBool())
                            : value.asNumber(scope.budget()).negate());
        }

        @Override
        public Type typeOnFailure(Type given) {
            return operator == '!' ? Type.BOOL : Type.NUMBER;
        }
    }

    record TupleOf(int at, List<Term> items) implements Term {
        @Override
        public Value compute(Scope scope) {
            return CollectionBuilder.of(scope, builder -> {
                List<Value> values = new ArrayList<>(items.size());
                items.forEach(item -> values.add(builder.part(item)));
                return Sequence.tuple(values, scope.budget());
            });
        }

        @Override
        public Type typeOnFailure(Type given) {
            return given;
        }
    }

    record ObjectOf(int at, List<Term> keys, List<Term> values) implements Term {
        @Override
        public Value compute(Scope scope) {
            return CollectionBuilder.of(scope, builder -> {
                SortedMap<String, Value> entries = Mapping.newEntries();
                for (int i = 0; i < keys.size(); i++) {
                    String key = scope.string(keys.get(i));
                    scope.budget().read(key);
                    entries.put(key, builder.part(values.get(i)));
                }
                return Mapping.object(entries, scope.budget());
            });
        }

        @Override
        public Type typeOnFailure(Type given) {
            return given;
        }
    }

    /** Both results are evaluated, because the type of the conditional depends on both. */
    record Conditional(int at, Term condition, Term whenTrue, Term whenFalse) implements Term {
        @Override
        public Value compute(Scope scope) {
            Outcome yes = scope.probe(whenTrue);
            Outcome no = scope.probe(whenFalse);
            Type type = resultType(yes, no, scope.budget());
            try {
                Outcome chosen = scope.evaluate(condition, Value::asBool) ? yes : no;
                return Conversion.convert(chosen.get(), type, scope.budget());
            } catch (EvaluationFailure failure) {
                throw failure.typed(type);
            }
        }

        private static Type resultType(Outcome yes, Outcome no, Budget budget) {
            if (yes.type().is(Kind.ANY) && !yes.failed()) {
                return no.type();
            } else if (no.type().is(Kind.ANY) && !no.failed()) {
                return yes.type();
            } else if (yes.type().is(Kind.ANY) || no.type().is(Kind.ANY)) {
                return Type.ANY;
            }
            return Unification.unify(List.of(yes.type(), no.type()), budget)
                    .orElseThrow(() -> new EvaluationFailure("the two results have no type in common: one is "
                            + yes.type().kind().label() + " and the other "
                            + no.type().kind().label()
                            + (yes.type().kind() == no.type().kind() ? " with other contents" : "")));
        }

        @Override
        public Type typeOnFailure(Type given) {
            return given;
        }
    }
}
