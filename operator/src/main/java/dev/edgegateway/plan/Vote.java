package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;

/** What one object wants for one name. {@link NameTally} says how the votes for a name add up. */
public record Vote(Role role, Admission admission) {
    public enum Role {
        /** The object serves the name. */
        SERVES,
        /** The object has the name only in its certificate, which widens no audience and narrows none. */
        MENTIONS,
        /** The object is left out, and no wider entry may open the name to more than the object's audience. */
        LIMITS,
        /** The object would count if it were not withheld. Its entry is what ends the connections that it still has. */
        WITHHOLDS,
        /** The object answers an ACME challenge for the name. */
        SOLVES
    }
}
