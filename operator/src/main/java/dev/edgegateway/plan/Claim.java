package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Admission;
import dev.edgegateway.view.ObjectRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An object's request to admit names.
 *
 * @param generation 0 unless we write the object's status
 * @param admission {@link Admission#REFUSE} for an object that is left out and whose names no wildcard may admit either
 * @param leftOut why this gateway does not listen to the object, or null if it does
 */
public record Claim(
        ObjectRef object,
        long generation,
        List<String> entries,
        Admission admission,
        @Nullable String leftOut) {
    static final String NOT_EXPOSED = "its annotation " + Keys.EXPOSE + " is not \"true\"";
}
