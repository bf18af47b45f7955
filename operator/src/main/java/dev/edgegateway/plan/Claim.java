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
 * @param mistakes words for each annotation that was meant for the operator and does not reach it
 */
public record Claim(
        ObjectRef object,
        long generation,
        List<String> entries,
        Admission admission,
        @Nullable String leftOut,
        List<String> mistakes)
        implements Comparable<Claim> {
    static final String NOT_EXPOSED = "its annotation " + Keys.EXPOSE + " is not \"true\"";

    public Claim(
            ObjectRef object, long generation, List<String> entries, Admission admission, @Nullable String leftOut) {
        this(object, generation, entries, admission, leftOut, List.of());
    }

    /** How many entries these would take if none were refused, and no two were the same. */
    static int entriesOf(List<Claim> claims) {
        int entries = 0;
        for (Claim claim : claims) {
            entries += claim.leftOut == null ? claim.entries.size() : 0;
        }
        return entries;
    }

    /** It tells apart the claims of one plan: an object has at most one that counts, and one that is left out. */
    @Override
    public int compareTo(Claim other) {
        int order = object.compareTo(other.object);
        return order != 0 ? order : Boolean.compare(leftOut != null, other.leftOut != null);
    }
}
