package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ParentView;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that an object's claim depends on, besides the object. While these facts stay equal, so does every verdict.
 *
 * @param defaultClass the class that Kubernetes gives an Ingress without one, or empty
 * @param parents the Gateways and ListenerSets of Gateway API
 * @param namespaces the labels of each, by name
 */
record NameRules(
        String gateway,
        EdgeGatewaySpec spec,
        String defaultClass,
        List<ParentView> parents,
        Map<String, Map<String, String>> namespaces,
        ObjectAudiences audiences,
        Controllers.Choice controllers) {

    /** Whether the gateway listens to the objects of this ingress class, where empty is no class. */
    boolean counts(String className) {
        List<String> listed = spec.ingress().allClassNames();
        return listed.isEmpty() || listed.contains(className) || (className.isEmpty() && listed.contains(defaultClass));
    }

    Controller controllerOf(String className) {
        return controllers.ofClass(className.isEmpty() ? defaultClass : className);
    }

    ClaimTerms terms(
            Controller controller, boolean solver, Exposure exposure, List<String> middlewares, Audience clients) {
        return solver && !exposure.isWithheld()
                ? ClaimTerms.of(Vote.Role.SOLVES, controller, false, ClaimTerms.UNLIMITED)
                : ClaimTerms.of(
                        Vote.Role.SERVES,
                        controller,
                        exposure.plainHttp(),
                        audiences.ruleOf(exposure, middlewares, clients));
    }

    /**
     * The claim of an object with annotations. It is also left out if those keep it from every client.
     *
     * @param unselected why the gateway's spec leaves it out, or null if that does not
     */
    static Claim claim(
            ObjectRef object,
            List<String> entries,
            ClaimTerms terms,
            Map<DomainPattern, ClaimTerms> exceptions,
            @Nullable String unselected,
            Exposure exposure) {
        AudienceRule own = exposure.own();
        if (unselected != null || own == null || !exposure.isWithheld()) {
            return new Claim(
                    object,
                    0,
                    entries,
                    terms,
                    Map.copyOf(exceptions),
                    unselected,
                    exposure.mistakes(),
                    exposure.samplePath());
        }
        String why = own.cause().endsWith(Keys.EXPOSE)
                ? own.cause() + " is not \"true\" or lan"
                : "nobody passes " + own.cause();
        return new Claim(
                object,
                0,
                entries,
                terms.as(Vote.Role.WITHHOLDS),
                Map.of(),
                why,
                exposure.mistakes(),
                exposure.samplePath());
    }
}
