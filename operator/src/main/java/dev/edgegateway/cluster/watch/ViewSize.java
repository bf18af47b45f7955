package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.ObjectRef;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Estimates the bytes that a view takes on the heap. It walks the view's records, so no new field escapes the count. */
final class ViewSize {
    private static final long PER_TEXT = 48;
    private static final long PER_RECORD = 32;
    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Arrays.stream(type.getDeclaredFields())
                    .filter(field -> !Modifier.isStatic(field.getModifiers())
                            && !field.getType().isPrimitive()
                            && field.trySetAccessible())
                    .toList();
        }
    };

    private ViewSize() {}

    /** An {@link ObjectRef} counts nothing here, since {@link MemoryBudget} charges for it once for each object. */
    static long of(@Nullable Object value) {
        long size = 0;
        if (value instanceof String text) {
            size = text.isEmpty() ? 0 : PER_TEXT + text.length();
        } else if (value instanceof Collection<?> items) {
            for (Object item : items) {
                size += Math.max(PER_RECORD, of(item));
            }
        } else if (value instanceof Map<?, ?> map) {
            size = of(map.keySet()) + of(map.values());
        } else if (value instanceof Optional<?> maybe) {
            size = of(maybe.orElse(null));
        } else if (value instanceof Record && !(value instanceof ObjectRef)) {
            size = PER_RECORD;
            for (Field field : FIELDS.get(value.getClass())) {
                size += of(read(field, value));
            }
        }
        return size;
    }

    private static @Nullable Object read(Field field, Object view) {
        try {
            return field.get(view);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }
}
