package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Type.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the one type that several can be converted to, as for a conditional's results or a list's elements. */
public final class Unification {
    /** When no other rule applies, the result is the first of these to which all the types convert. */
    private static final List<Kind> PREFERENCE = List.of(
            Kind.STRING, Kind.NUMBER, Kind.BOOL, Kind.LIST, Kind.TUPLE, Kind.SET, Kind.MAP, Kind.OBJECT, Kind.ANY);

    private Unification() {}

    public static Optional<Type> unify(List<Type> given, Budget budget) {
        List<Type> types = distinct(given, budget);
        if (types.size() <= 1) {
            return types.stream().findFirst();
        }
        budget.spend(4L * Budget.ALLOCATION);
        Set<Kind> kinds = types.stream().map(Type::kind).collect(Collectors.toCollection(HashSet::new));
        boolean open = kinds.remove(Kind.ANY);
        Kind first = kinds.iterator().next();
        if (kinds.size() == 1 && !first.isPrimitive()) {
            return open ? Optional.of(Type.ANY) : alike(first, types, budget);
        }
        if (kinds.contains(Kind.OBJECT) && kinds.contains(Kind.TUPLE)) {
            return Optional.empty();
        }
        Optional<Type> widened = Optional.empty();
        if (!open && kinds.equals(Set.of(Kind.LIST, Kind.TUPLE))) {
            widened = widen(Kind.TUPLE, Kind.LIST, types, budget);
        } else if (!open && kinds.equals(Set.of(Kind.MAP, Kind.OBJECT))) {
            widened = widen(Kind.OBJECT, Kind.MAP, types, budget);
        }
        return widened.or(() -> types.stream()
                .sorted(Unification::prefer)
                .filter(candidate -> allConvert(types, candidate, budget))
                .findFirst());
    }

    private static List<Type> distinct(List<Type> types, Budget budget) {
        List<Type> distinct = new ArrayList<>();
        for (Type type : types) {
            budget.spend(1L + distinct.size());
            int seen = 0;
            while (seen < distinct.size() && !distinct.get(seen).matches(type, budget)) {
                seen++;
            }
            if (seen == distinct.size()) {
                distinct.add(type);
            }
        }
        return distinct;
    }

    private static Optional<Type> alike(Kind kind, List<Type> types, Budget budget) {
        if (kind != Kind.TUPLE && kind != Kind.OBJECT) {
            return pool(kind, types, budget);
        }
        Kind collection = kind == Kind.TUPLE ? Kind.LIST : Kind.MAP;
        Type model = types.get(0);
        types.forEach(type -> budget.spend(type.weight()));
        if (!types.stream()
                .allMatch(type -> type.members().size() == model.members().size()
                        && type.names().equals(model.names()))) {
            return pool(collection, types, budget);
        }
        List<Type> members = new ArrayList<>();
        for (int i = 0; i < model.members().size(); i++) {
            int position = i;
            Optional<Type> member = unify(
                    types.stream().map(type -> type.members().get(position)).toList(), budget);
            if (member.isEmpty()) {
                return member;
            }
            members.add(member.get());
        }
        Type unified = Type.of(kind, members, model.names());
        return allConvert(types, unified, budget) ? Optional.of(unified) : pool(collection, types, budget);
    }

    /** A collection that can hold every member of every type. */
    private static Optional<Type> pool(Kind collection, List<Type> types, Budget budget) {
        List<Type> members = new ArrayList<>();
        for (Type type : types) {
            budget.spend(type.members().size());
            members.addAll(type.members());
        }
        return unify(members, budget)
                .map(element -> Type.collection(collection, element))
                .filter(pooled -> allConvert(types, pooled, budget));
    }

    private static Optional<Type> widen(Kind fixed, Kind collection, List<Type> types, Budget budget) {
        return pool(collection, types.stream().filter(type -> type.is(fixed)).toList(), budget)
                .flatMap(pooled -> unify(
                        types.stream()
                                .map(type -> type.is(fixed) ? pooled : type)
                                .toList(),
                        budget));
    }

    private static boolean allConvert(List<Type> types, Type target, Budget budget) {
        return types.stream().allMatch(type -> Conversion.exists(type, target, budget));
    }

    private static int prefer(Type a, Type b) {
        if (a.kind() == b.kind() && (a.is(Kind.LIST) || a.is(Kind.SET) || a.is(Kind.MAP))) {
            return prefer(a.element(), b.element());
        }
        return PREFERENCE.indexOf(a.kind()) - PREFERENCE.indexOf(b.kind());
    }
}
