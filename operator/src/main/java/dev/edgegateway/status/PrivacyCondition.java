package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.privacy.ProbeResults;
import java.time.Instant;
import java.util.stream.Stream;

/** The gateway's condition PrivateNamesProtected. It has no bearing on Ready. */
public final class PrivacyCondition {
    public static final String TYPE = "PrivateNamesProtected";

    private PrivacyCondition() {}

    /** Until this process has findings, those of its predecessor stand. */
    static EdgeGatewayStatus addTo(
            EdgeGatewayStatus status, EdgeGatewayStatus previous, ReconciledGateway gateway, Instant now) {
        Conditions own = new Conditions(previous.conditions(), status.observedGeneration(), now);
        ProbeResults findings = gateway.privacy();
        if (findings == null) {
            Condition.find(previous.conditions(), TYPE)
                    .ifPresent(last -> own.add(TYPE, last.status(), last.reason(), last.message()));
        } else if (findings.exposes()) {
            own.add(TYPE, "False", "HostNotChecked", findings.message());
        } else if (!findings.isComplete()) {
            own.add(TYPE, "Unknown", "NotProbed", findings.message());
        } else {
            own.add(TYPE, "True", findings.asked() ? "HostChecked" : "NothingShared", findings.message());
        }
        Stream<Condition> others = status.conditions().stream().filter(condition -> !TYPE.equals(condition.type()));
        return new EdgeGatewayStatus(
                status.observedGeneration(),
                Stream.concat(others, own.list().stream()).toList(),
                status.domains(),
                status.readyHosts(),
                status.healthyWorkers(),
                status.lastHandledReconcileAt(),
                status.hosts(),
                status.ownerId());
    }
}
