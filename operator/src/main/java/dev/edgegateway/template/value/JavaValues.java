package dev.edgegateway.template.value;

import dev.edgegateway.template.value.Value.Bool;
import dev.edgegateway.template.value.Value.Mapping;
import dev.edgegateway.template.value.Value.Sequence;
import dev.edgegateway.template.value.Value.Str;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** Plain Java values to the language's and back, with the types that {@code jsondecode} would give. */
public final class JavaValues {
    private JavaValues() {}

    public static Value read(@Nullable Object object, Budget budget) {
        return read(object, 0, budget);
    }

    private static Value read(@Nullable Object object, int depth, Budget budget) {
        Budget.requireShallow(depth);
        budget.spend(1);
        if (object == null) {
            return Value.Null.BARE;
        } else if (object instanceof String text) {
            return new Str(normalized(text, budget));
        } else if (object instanceof Boolean flag) {
            return Bool.of(flag);
        } else if (object instanceof Integer || object instanceof Long) {
            return DecimalText.whole(((Number) object).longValue());
        } else if (object instanceof Number) {
            return new Str(object.toString()).asNumber(budget);
        } else if (object instanceof List<?> list) {
            List<Value> items = new ArrayList<>();
            list.forEach(item -> items.add(read(item, depth + 1, budget)));
            return Sequence.tuple(items, budget);
        } else if (object instanceof Map<?, ?> map) {
            SortedMap<String, Value> entries = Mapping.newEntries();
            map.forEach((key, value) ->
                    entries.put(normalized(String.valueOf(key), budget), read(value, depth + 1, budget)));
            return Mapping.object(entries, budget);
        }
        throw new EvaluationFailure("a " + object.getClass().getName() + " is not a JSON value");
    }

    private static String normalized(String text, Budget budget) {
        budget.read(text);
        return Unicode.normalize(text, budget);
    }

    public static @Nullable Object export(Value value, Budget budget) {
        budget.spend(Budget.ALLOCATION);
        if (value instanceof Str string) {
            budget.read(string.text());
            return string.text();
        } else if (value instanceof Bool) {
            return value.asBool();
        } else if (value instanceof Real number) {
            if (number.infinite()) {
                throw new EvaluationFailure("the result holds an infinity, as from a division by zero");
            }
            return new BigDecimal(number.asString(budget));
        } else if (value instanceof Sequence sequence) {
            List<@Nullable Object> items = new ArrayList<>();
            sequence.items().forEach(item -> items.add(export(item, budget)));
            return Collections.unmodifiableList(items);
        } else if (value instanceof Mapping mapping) {
            Map<String, @Nullable Object> entries = new LinkedHashMap<>();
            mapping.entries().forEach((key, item) -> {
                budget.read(key);
                entries.put(key, export(item, budget));
            });
            return Collections.unmodifiableMap(entries);
        }
        return null;
    }
}
