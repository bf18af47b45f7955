package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.Budget;
import dev.edgegateway.template.value.Conversion;
import dev.edgegateway.template.value.EvaluationFailure;
import dev.edgegateway.template.value.Type;
import dev.edgegateway.template.value.Type.Kind;
import dev.edgegateway.template.value.Value;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Null;
import dev.edgegateway.template.value.Value.Sequence;
import java.util.ArrayList;
import java.util.List;

/** A value followed by attributes, indexes and splats. */
record Traversal(int at, Term source, List<Step> steps) implements Term {
    sealed interface Step {
        int at();
    }

    record Attribute(int at, String name) implements Step {}

    record Index(int at, Term key) implements Step {}

    record Splat(int at, List<Step> each) implements Step {}

    @Override
    public Value compute(Scope scope) {
        Value start;
        try {
            start = scope.evaluate(source);
        } catch (EvaluationFailure failure) {
            throw failure.typed(Type.ANY);
        }
        return follow(start, steps, scope);
    }

    @Override
    public Type typeOnFailure(Type given) {
        return given;
    }

    private static Value follow(Value start, List<Step> steps, Scope scope) {
        Value value = start;
        for (Step step : steps) {
            try {
                if (step instanceof Attribute attribute) {
                    value = attribute(value, attribute.name(), scope.budget());
                } else if (step instanceof Index index) {
                    value = index(value, scope.evaluate(index.key()), scope.budget());
                } else {
                    Value whole = value;
                    value = CollectionBuilder.of(scope, builder -> splat(whole, ((Splat) step).each(), builder, scope));
                }
            } catch (EvaluationFailure failure) {
                boolean lastSplat = step instanceof Splat
                        && step.at() == steps.get(steps.size() - 1).at();
                throw failure.at(step.at()).typed(lastSplat ? failure.type() : Type.ANY);
            }
        }
        return value;
    }

    private static Value attribute(Value value, String name, Budget budget) {
        if (value instanceof Mapping mapping) {
            return mapping.get(name, budget);
        }
        throw new EvaluationFailure(
                "cannot read the attribute " + EvaluationFailure.quote(name) + " of " + value.label());
    }

    private static Value index(Value value, Value key, Budget budget) {
        if (value instanceof Mapping mapping) {
            return mapping.get(key.asString(budget), budget);
        }
        if (!(value instanceof Sequence sequence) || value.type().is(Kind.SET)) {
            throw new EvaluationFailure("cannot index " + value.label());
        }
        long index = key.asNumber(budget).asLong();
        if (index < 0 || index >= sequence.items().size()) {
            throw new EvaluationFailure("there is no index " + index + " in " + value.label() + " of length "
                    + sequence.items().size());
        }
        return sequence.items().get((int) index);
    }

    private static Value splat(Value value, List<Step> each, CollectionBuilder builder, Scope scope) {
        Budget budget = scope.budget();
        Kind kind = value.type().kind();
        List<Value> sources =
                kind.isSequence() ? value.asSequence().items() : value instanceof Null ? List.of() : List.of(value);
        List<Value> results = new ArrayList<>();
        sources.forEach(item -> results.add(builder.part(() -> follow(item, each, scope))));
        if (kind != Kind.LIST && kind != Kind.SET) {
            return Sequence.tuple(results, budget);
        }
        Type element = results.isEmpty()
                ? typeAfter(value.type().element(), each, scope)
                : Conversion.sharedType(results, Type.ANY, budget);
        return Sequence.list(element, results, budget);
    }

    /** The splat of an empty list still has a type and can fail, although there is no element to apply the steps to. */
    private static Type typeAfter(Type start, List<Step> steps, Scope scope) {
        scope.budget().spend(1);
        Type type = start;
        for (Step step : steps) {
            scope.budget().spend(Budget.ALLOCATION);
            if (type.is(Kind.ANY)) {
                return Type.ANY;
            }
            if (step instanceof Splat splat) {
                List<Type> each = (type.kind().isSequence() ? type.members() : List.of(type))
                        .stream()
                                .map(member -> typeAfter(member, splat.each(), scope))
                                .toList();
                type = switch (type.kind()) {
                    case LIST, SET -> Type.collection(Kind.LIST, each.get(0));
                    case TUPLE -> Type.tuple(each);
                    default -> Type.ANY;
                };
            } else if (step instanceof Index index && (type.is(Kind.LIST) || type.is(Kind.TUPLE))) {
                long position =
                        scope.evaluate(index.key()).asNumber(scope.budget()).asLong();
                if (type.is(Kind.TUPLE)
                        && (position < 0 || position >= type.members().size())) {
                    throw new EvaluationFailure("the elements have no index " + position);
                }
                type = type.is(Kind.LIST) ? type.element() : type.members().get((int) position);
            } else {
                String name = step instanceof Index index ? scope.string(index.key()) : ((Attribute) step).name();
                type = Conversion.attribute(type, name, scope.budget())
                        .orElseThrow(() -> new EvaluationFailure(
                                "the elements have no attribute " + EvaluationFailure.quote(name)));
            }
        }
        return type;
    }
}
