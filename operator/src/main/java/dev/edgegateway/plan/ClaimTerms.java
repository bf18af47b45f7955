package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.AudienceRule;
import java.util.List;

/**
 * The terms on which an object asks for a name.
 *
 * @param rule who may reach the name, as far as the object and the gateway's default say
 * @param admission the outcome, within the limit of the controller
 * @param limitedPath whether a part of the object is for fewer clients, which the edge cannot enforce as it sees no paths
 */
public record ClaimTerms(
        Vote.Role role, Controller controller, AudienceRule rule, Admission admission, boolean limitedPath) {
    /** The cause of the rule for an object that says nothing. */
    static final String DEFAULT = "the gateway's defaultAllowedSources";

    static final AudienceRule UNLIMITED = new AudienceRule(Audience.EVERYONE, "");
    static final AudienceRule LOCAL_NAME =
            new AudienceRule(Audience.LAN, "its name, which cannot be in the public DNS");

    static ClaimTerms of(Vote.Role role, Controller controller, boolean plainHttp, AudienceRule rule) {
        Destination destination = controller.destination(role == Vote.Role.SOLVES, plainHttp);
        boolean exempt = role == Vote.Role.SOLVES && !destination.challenges().isEmpty();
        Audience audience = exempt ? rule.audience() : rule.audience().intersection(controller.limit());
        return new ClaimTerms(role, controller, rule, Admission.of(destination, audience), false);
    }

    /** A name that cannot be public is for the LAN, unless its object says otherwise. */
    ClaimTerms forName(DomainPattern pattern) {
        return rule.cause().equals(DEFAULT) && pattern.isLocal()
                ? of(role, controller, admission.kind() == Destination.Kind.PLAIN, LOCAL_NAME)
                : this;
    }

    ClaimTerms as(Vote.Role other) {
        return new ClaimTerms(other, controller, rule, admission, limitedPath);
    }

    /** The terms of a name that two parts of one object ask for, by the rule for two objects. */
    ClaimTerms or(ClaimTerms other) {
        Admission merged = Admission.merge(List.of(admission, other.admission));
        ClaimTerms chosen = merged.equals(other.admission) ? other : this;
        boolean unequal = controller.name().equals(other.controller.name())
                && !admission.audience().equals(other.admission.audience());
        AudienceRule both = merged.equals(chosen.admission)
                ? chosen.rule
                : new AudienceRule(merged.audience(), rule.cause() + " and " + other.rule.cause());
        return new ClaimTerms(role, chosen.controller, both, merged, limitedPath || other.limitedPath || unequal);
    }

    /** Words that follow "because of", for the audience of its admission. */
    public String cause() {
        return admission.audience().equals(rule.audience()) ? rule.cause() : "the allowedSources of its controller";
    }
}
