package dev.edgegateway.template.syntax;

import dev.edgegateway.template.value.Budget;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Resolves each name that the parser meets to a loop variable or to a variable of the template. */
final class NameResolver {
    private final List<String> locals = new ArrayList<>();
    private final Map<String, Integer> firstUses = new LinkedHashMap<>();

    /** Every loop takes two slots, as in {@link Scope#forEach}. A key that is not named is "". */
    void enterLoop(String key, String value) {
        locals.add(key);
        locals.add(value);
    }

    void leaveLoop() {
        locals.subList(locals.size() - 2, locals.size()).clear();
    }

    Term resolve(String name, int at, Budget budget) {
        budget.spend(locals.size() / 4);
        int slot = locals.lastIndexOf(name);
        if (slot >= 0) {
            return new Term.Local(at, slot);
        }
        firstUses.putIfAbsent(name, at);
        return new Term.Variable(at, name);
    }

    Map<String, Integer> firstUses() {
        return firstUses;
    }
}
