package dev.edgegateway.view;

import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.InvalidValue;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * An audience, and what gave it to an object.
 *
 * @param cause words that follow "because of", such as "its annotation edgegateway.dev/expose"
 */
public record AudienceRule(Audience audience, String cause) {
    /** The limit of a controller, which gives the LAN unless all of it can be read. */
    static AudienceRule ofController(List<String> ranges, UnaryOperator<Audience> meaning, String cause) {
        try {
            return new AudienceRule(
                    meaning.apply(Audience.of(
                            ranges.stream().map(Cidr::parseLeniently).toList())),
                    cause);
        } catch (InvalidValue e) {
            return unreadable(cause);
        }
    }

    public static AudienceRule unreadable(String cause) {
        return new AudienceRule(Audience.LAN, cause + ", which the operator cannot read exactly");
    }

    /** The rule for clients that must pass both. */
    public AudienceRule and(AudienceRule other) {
        Audience both = audience.intersection(other.audience);
        return both.equals(audience)
                ? this
                : both.equals(other.audience) ? other : new AudienceRule(both, cause + " and " + other.cause);
    }
}
