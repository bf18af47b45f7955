package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Audience;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.ParentView;
import java.util.List;
import java.util.Map;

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

    Terms terms(Controller controller, boolean solver, Exposure exposure, List<String> middlewares, Audience clients) {
        return solver && !exposure.isWithheld()
                ? Terms.of(Vote.Role.SOLVES, controller, false, Terms.UNLIMITED)
                : Terms.of(
                        Vote.Role.SERVES,
                        controller,
                        exposure.plainHttp(),
                        audiences.ruleOf(exposure, middlewares, clients));
    }

    /** Why an object is left out that our annotations keep from every client. */
    static String withheld(Exposure exposure) {
        String cause = exposure.own() == null ? "" : exposure.own().cause();
        return cause.endsWith(Keys.EXPOSE) ? cause + " is not \"true\" or lan" : "nobody passes " + cause;
    }
}
