package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus.OnGateway;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.view.DomainsView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The status of an AllowedDomain, over all gateways. */
public final class DomainStatuses {
    private static final String LIVE = "Live";

    /** One gateway's verdict on the object's current generation. */
    public record GatewayVerdict(GatewayState gateway, NameProgress progress, Verdict verdict) {}

    /** A gateway that does not serve the object's names. */
    private record LaggingGateway(String gateway, Optional<Reason> fault, boolean suspended, boolean wasLive) {
        /** Whether this gateway keeps the object from being Ready although another gateway serves its names. */
        boolean delays(boolean wasReady) {
            return !suspended && (!wasReady || wasLive);
        }

        /** The message leaves out the gateway's own, which names hosts that not every namespace should learn of. */
        Problem problem() {
            return new Problem(
                    Reason.PENDING,
                    "Not yet live on gateway " + gateway
                            + fault.map(reason -> ", which reports " + reason.text())
                                    .orElse("")
                            + ". If this lasts, tell whoever runs that gateway.");
        }
    }

    private DomainStatuses() {}

    /**
     * @param judged by each gateway that the object is for
     * @param unplanned the gateways that it is for, and that have no plan to judge it by
     */
    public static AllowedDomainStatus next(
            AllowedDomainStatus previous,
            DomainsView object,
            List<GatewayVerdict> judged,
            List<ReconciledGateway> unplanned,
            Instant now) {
        long generation = object.generation();
        AllowedDomainSpec spec = object.spec();
        Map<String, OnGateway> entries = new TreeMap<>();
        spec.gatewayNames()
                .forEach(name -> entries.put(name, entry(name, noGateway("There is no EdgeGateway " + name + "."))));
        List<LaggingGateway> lagging = new ArrayList<>();
        for (GatewayVerdict one : judged) {
            String name = one.gateway().name();
            boolean wasLive = wasLive(previous, generation, name);
            if (isLive(one, wasLive)) {
                entries.put(name, entry(name, one.verdict()));
            } else {
                lagging.add(new LaggingGateway(
                        name,
                        one.gateway().isSuspended()
                                ? Optional.of(Reason.SUSPENDED)
                                : GatewayStatuses.fault(one.gateway()),
                        one.gateway().isSuspended(),
                        wasLive));
            }
        }
        for (ReconciledGateway gateway : unplanned) {
            String name = gateway.ref().name();
            // A gateway without a plan leaves its hosts as they are, so an entry that was live stays live.
            liveEntry(previous, generation, name)
                    .ifPresentOrElse(
                            entry -> entries.put(name, entry),
                            () -> lagging.add(new LaggingGateway(
                                    name,
                                    gateway.state()
                                            .failure()
                                            .map(Problem::reason)
                                            .filter(reason -> reason != Reason.PROGRESSING),
                                    false,
                                    false)));
        }
        lagging.sort(Comparator.comparing(LaggingGateway::gateway));
        lagging.forEach(behind -> entries.put(behind.gateway(), entry(behind.gateway(), behind.problem())));

        boolean served = entries.values().stream().anyMatch(OnGateway::live);
        boolean wasReady = previous.observedGeneration() == generation
                && Condition.find(previous.conditions(), Condition.READY)
                        .filter(Condition::holds)
                        .isPresent();
        Conditions conditions = new Conditions(previous.conditions(), generation, now);
        refusal(spec, judged, !unplanned.isEmpty())
                .or(() -> lagging.stream()
                        .filter(behind -> !served || behind.delays(wasReady))
                        .findFirst()
                        .map(LaggingGateway::problem))
                .ifPresentOrElse(conditions::notReady, () -> conditions.ready(LIVE, liveMessage(lagging)));
        if (!unplanned.isEmpty() && previous.observedGeneration() == generation) {
            return new AllowedDomainStatus(
                    generation, conditions.list(), previous.domains(), List.copyOf(entries.values()));
        }
        long admitted = judged.stream()
                .flatMap(one -> one.verdict().admitted().stream())
                .distinct()
                .count();
        return new AllowedDomainStatus(generation, conditions.list(), (int) admitted, List.copyOf(entries.values()));
    }

    private static String liveMessage(List<LaggingGateway> lagging) {
        return lagging.isEmpty()
                ? "Its names are live on every gateway that permits them."
                : "Its names are live, but not yet on gateway "
                        + Problem.some(
                                lagging.stream().map(LaggingGateway::gateway).toList()) + ".";
    }

    /** @param undecided whether a gateway that has no plan might permit what the others refuse */
    private static Optional<Problem> refusal(AllowedDomainSpec spec, List<GatewayVerdict> judged, boolean undecided) {
        List<String> invalid = invalidEntries(spec, judged);
        if (!invalid.isEmpty()) {
            return Optional.of(new Problem(
                    Reason.INVALID_DOMAIN, Problem.some(invalid) + ". The other entries are not affected."));
        }
        if (judged.isEmpty() && !undecided) {
            return Optional.of(noGateway(
                    spec.gatewayNames().isEmpty()
                            ? "There is no EdgeGateway."
                            : "There is no EdgeGateway " + Problem.some(spec.gatewayNames()) + "."));
        }
        return judged.stream()
                .flatMap(one -> one.verdict().problem(Reason.TOO_MANY_NAMES).stream())
                .findFirst()
                .or(() -> undecided ? Optional.empty() : refusedEverywhere(judged));
    }

    /** A gateway that refused nothing has parsed every entry, which saves doing so again for each report. */
    private static List<String> invalidEntries(AllowedDomainSpec spec, List<GatewayVerdict> judged) {
        if (judged.stream().anyMatch(one -> one.verdict().refusals().isEmpty())) {
            return List.of();
        }
        return spec.domains().stream()
                .flatMap(entry -> DomainPattern.parse(entry).failure().stream())
                .map(Problem::message)
                .toList();
    }

    private static Optional<Problem> refusedEverywhere(List<GatewayVerdict> judged) {
        Verdict first = judged.get(0).verdict();
        List<Verdict.Refusal> refusals = new ArrayList<>(first.refusals());
        for (GatewayVerdict one : judged) {
            Set<String> refused = one.verdict().refusals().stream()
                    .map(Verdict.Refusal::entry)
                    .collect(Collectors.toSet());
            refusals.removeIf(refusal -> !refused.contains(refusal.entry()));
        }
        return new Verdict(first.claim(), List.of(), refusals).problem(Reason.NOT_PERMITTED);
    }

    private static boolean wasLive(AllowedDomainStatus previous, long generation, String gateway) {
        return liveEntry(previous, generation, gateway).isPresent();
    }

    private static Optional<OnGateway> liveEntry(AllowedDomainStatus previous, long generation, String gateway) {
        return previous.gateways().stream()
                .filter(entry -> previous.observedGeneration() == generation)
                .filter(entry -> gateway.equals(entry.name()) && entry.live())
                .findFirst();
    }

    private static boolean isLive(GatewayVerdict judged, boolean wasLive) {
        return judged.verdict().admitted().isEmpty()
                || switch (judged.progress().of(judged.verdict().admitted())) {
                    case LIVE -> true;
                    case UNKNOWN -> wasLive;
                    case PENDING -> false;
                };
    }

    private static OnGateway entry(String name, Verdict verdict) {
        return verdict.problem(Reason.TOO_MANY_NAMES)
                .or(() -> verdict.problem(Reason.NOT_PERMITTED))
                .map(problem -> new OnGateway(
                        name, !verdict.admitted().isEmpty(), problem.reason().text(), problem.message()))
                .orElse(new OnGateway(name, true, LIVE, "Every host serves its names."));
    }

    private static OnGateway entry(String gateway, Problem problem) {
        return new OnGateway(gateway, false, problem.reason().text(), problem.message());
    }

    private static Problem noGateway(String message) {
        return new Problem(Reason.NO_GATEWAY, message + " The names go live once there is.");
    }
}
