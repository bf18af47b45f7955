package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A gateway's plan as it would be if no object claimed a name. A change of names leaves it as it is. */
record BasePlan(EdgeGatewaySpec spec, Snapshot snapshot, Planning planning, AdmissionRules rules) {

    /** @param snapshot without the objects that claim names */
    static BasePlan of(String gateway, EdgeGatewaySpec spec, Snapshot snapshot) {
        List<Problem> faults = new ArrayList<>();
        Controllers controllers = new Controllers(spec, snapshot, faults);
        AdmissionRules rules = new AdmissionRules(gateway, spec, snapshot, controllers.choice(), faults);
        Lan lan = SpecSources.lan(spec, faults);
        Set<Notice> notices = new LinkedHashSet<>(rules.notices());
        ServicePlanner.Planned services = ServicePlanner.plan(
                gateway, spec, snapshot, controllers, ConfigPlanner.plan(spec, snapshot, controllers, notices));
        EdgePlan plan =
                new EdgePlan(services.config(), Names.NONE.withLan(lan), ConfigPlanner.denials(spec), services.plan());
        Map<String, Result<HostTarget>> hosts = new LinkedHashMap<>();
        spec.hosts().forEach(host -> hosts.put(host.name(), target(host)));
        return new BasePlan(
                spec,
                snapshot,
                new Planning(plan, hosts, List.of(), services.verdicts(), faults, List.copyOf(notices)),
                rules);
    }

    boolean isOf(EdgeGatewaySpec otherSpec, Snapshot otherSnapshot) {
        return spec.equals(otherSpec) && snapshot.equals(otherSnapshot);
    }

    private static Result<HostTarget> target(HostSpec host) {
        String section = "spec.hosts[" + host.name() + "]";
        HostSpec.Paths paths = host.paths();
        try {
            return Result.ok(new HostTarget(
                    new HostTarget.Login(host.address(), SpecFields.port(section + ".port", host.port()), host.user()),
                    host.secretName(),
                    SpecFields.addresses(section + ".bindAddresses", host.bindAddresses()),
                    InvalidValue.at(
                            section + ".paths",
                            () -> new HostPaths(paths.configDir(), paths.runDir(), paths.haproxy())),
                    SpecFields.addresses(section + ".floatingAddresses", host.floatingAddresses()),
                    host.publicAddresses().stream()
                            .flatMap(address -> IpAddress.parse(address).stream())
                            .toList(),
                    host.publicAddresses().isEmpty()));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SPEC_INVALID, e.getMessage());
        }
    }
}
