package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

public final class Planner {
    /** The most entries that a gateway holds. */
    public static final int MAX_NAMES = 200_000;

    private static final Comparator<Claim> OLDEST_FIRST = Comparator.comparing(
                    (Claim claim) -> claim.object().created())
            .thenComparing(claim -> claim.object().toString());

    private Planner() {}

    public static Planning plan(String gateway, EdgeGatewaySpec spec, Snapshot snapshot) {
        return plan(gateway, spec, snapshot, MAX_NAMES, Names.NONE);
    }

    /** @param before the names of the last plan. They do not affect the result, but it shares its memory with them. */
    static Planning plan(String gateway, EdgeGatewaySpec spec, Snapshot snapshot, int limit, Names before) {
        List<Problem> faults = new ArrayList<>();
        Judge judge = new Judge(gateway, spec, snapshot, faults);
        List<Claim> claims = judge.claimsOf(snapshot.claimants());
        int entries = judge.routes().size() + Claim.entriesOf(claims);
        Allowlist allowlist = new Allowlist(judge, limit, entries);
        // The order matters only at the limit, where a newcomer must not push out a name that is live.
        if (entries > limit) {
            claims.sort(OLDEST_FIRST);
        }
        List<Verdict> verdicts = new ArrayList<>(claims.size());
        claims.forEach(claim -> verdicts.add(allowlist.judge(claim)));
        snapshot.stubs().forEach(stub -> verdicts.add(Verdict.of(stub)));

        Set<Notice> notices = new LinkedHashSet<>(judge.notices());
        ServicePlanner.Planned services =
                ServicePlanner.plan(gateway, spec, snapshot, ConfigPlanner.plan(spec, snapshot, notices));
        EdgePlan plan =
                new EdgePlan(services.config(), allowlist.names(before), ConfigPlanner.denials(spec), services.plan());
        Map<String, Result<HostTarget>> hosts = new LinkedHashMap<>();
        spec.hosts().forEach(host -> hosts.put(host.name(), target(host)));
        return new Planning(
                plan, hosts, Collections.unmodifiableList(verdicts), services.verdicts(), faults, List.copyOf(notices));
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
                            .toList()));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SPEC_INVALID, e.getMessage());
        }
    }
}
