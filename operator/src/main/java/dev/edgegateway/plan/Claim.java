package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.ObjectRef;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An object's request to admit names.
 *
 * @param generation 0 unless we write the object's status
 * @param terms those of every entry that has no exception
 * @param leftOut why this gateway does not listen to the object, or null if it does
 * @param mistakes words for each annotation that was meant for the operator and is wrong
 * @param samplePath where a request finds the object under its names
 */
public record Claim(
        ObjectRef object,
        long generation,
        List<String> entries,
        ClaimTerms terms,
        Map<DomainPattern, ClaimTerms> exceptions,
        @Nullable String leftOut,
        List<String> mistakes,
        String samplePath)
        implements Comparable<Claim> {

    /** What the object asks for its names in general. */
    public Admission admission() {
        return terms.admission();
    }

    /** Whether the object only answers an ACME challenge. */
    public boolean isSolver() {
        return terms.role() == Vote.Role.SOLVES;
    }

    /** Whether the object did not fit in memory. Its entries are then the names that it keeps off the edge. */
    boolean isStub() {
        return terms.role() == Vote.Role.LIMITS;
    }

    public ClaimTerms termsOf(DomainPattern pattern) {
        return exceptions.getOrDefault(pattern, terms).forName(pattern);
    }

    /** How many entries it would take if none were refused, and no other object had the same. */
    int size() {
        return leftOut == null && !isStub() ? entries.size() : 0;
    }

    /** An object has at most one claim that counts, and one that is left out. */
    @Override
    public int compareTo(Claim other) {
        int order = object.compareTo(other.object);
        return order != 0 ? order : Boolean.compare(leftOut != null, other.leftOut != null);
    }
}
