package dev.edgegateway.cli.explain;

import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.PoolHealth;
import dev.edgegateway.cli.explain.Finding.Step;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows a name the way that a client goes, and stops at the first thing that is wrong. */
public final class Probe {
    /** The edge never redirects this path, so its answer on the HTTP port tells a refusal from a lack of workers. */
    private static final String CHALLENGE = "/.well-known/acme-challenge/edgegateway-probe";

    private static final int MAX_ADDRESSES = 8;

    private final Network network;
    private final DomainPattern name;
    private final String path;
    private final ExpectedEdge expected;
    private final boolean tls;
    private final int port;
    private final List<Finding> findings = new ArrayList<>();

    private Probe(Network network, DomainPattern name, String path, ExpectedEdge expected) {
        this.network = network;
        this.name = name;
        this.path = path;
        this.expected = expected;
        tls = expected.httpsPort() != 0;
        port = tls ? expected.httpsPort() : expected.httpPort();
    }

    /**
     * Only the last finding can be a wrong one.
     *
     * @param via the address to use in place of what DNS says, or null
     */
    public static List<Finding> follow(
            Network network, DomainPattern name, String path, ExpectedEdge expected, @Nullable IpAddress via) {
        Probe probe = new Probe(network, name, path, expected);
        probe.follow(via);
        return List.copyOf(probe.findings);
    }

    private void follow(@Nullable IpAddress via) {
        List<IpAddress> edges = expected.addresses().stream()
                .flatMap(address -> network.resolve(address).stream())
                .distinct()
                .toList();
        List<IpAddress> addresses = via == null ? network.resolve(name.text()) : List.of(via);
        if ((expected.known() && !passes(live(via == null ? edges : addresses)))
                || (via == null && !passes(dns(addresses, edges)))) {
            return;
        }
        Map<IpAddress, RequestOutcome> visits = new LinkedHashMap<>();
        addresses.stream()
                .limit(MAX_ADDRESSES)
                .forEach(address -> visits.put(address, network.visit(address, port, tls, name, path)));
        if (!visits.values().stream().allMatch(RequestOutcome.NoRoute.class::isInstance)) {
            visits.values().removeIf(RequestOutcome.NoRoute.class::isInstance);
        }
        // A client may pick any address, so the earliest failure of any address is reported.
        visits.entrySet().stream()
                .map(visit -> judge(visit.getKey(), visit.getValue(), via == null && isStranger(visit.getKey(), edges)))
                .min(Comparator.comparingInt(Probe::reach))
                .ifPresent(findings::addAll);
    }

    private static int reach(List<Finding> steps) {
        return steps.stream()
                .filter(Finding::wrong)
                .mapToInt(finding -> finding.step().compareTo(Step.LIVE))
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    private boolean passes(Finding finding) {
        findings.add(finding);
        return !finding.wrong();
    }

    /** Status only tells that some names are on their way, so the hosts are asked about this one. */
    private Finding live(List<IpAddress> edges) {
        if (expected.lag() == null) {
            return Finding.fine(Step.LIVE, "Every host has the planned names.");
        }
        List<Boolean> answers = edges.stream()
                .limit(MAX_ADDRESSES)
                .flatMap(edge -> admits(edge).stream())
                .toList();
        return !answers.isEmpty() && !answers.contains(false)
                ? Finding.fine(Step.LIVE, ("The edge admits it. " + expected.lag()).strip())
                : Finding.wrong(
                        Step.LIVE,
                        (expected.clients().isEveryone()
                                        ? "It is not yet live. "
                                        : "It is open only to " + expected.clients()
                                                + ". Either this machine is not among them, or it is not yet live. ")
                                + (expected.lag().isEmpty()
                                        ? "If that lasts, run: edgegateway status"
                                        : expected.lag()));
    }

    private Optional<Boolean> admits(IpAddress edge) {
        RequestOutcome visit = network.visit(edge, port, tls, name, tls ? path : CHALLENGE);
        if (visit instanceof RequestOutcome.NoRoute || visit instanceof RequestOutcome.NoConnection) {
            return Optional.empty();
        }
        return Optional.of(
                visit instanceof RequestOutcome.Dropped
                        ? plainStatus(edge) == 503
                        : tls || !(visit instanceof RequestOutcome.Answered answered && answered.status() == 403));
    }

    private int plainStatus(IpAddress address) {
        return expected.httpPort() != 0
                        && network.visit(address, expected.httpPort(), false, name, CHALLENGE)
                                instanceof RequestOutcome.Answered answered
                ? answered.status()
                : 0;
    }

    private Finding dns(List<IpAddress> addresses, List<IpAddress> edges) {
        if (addresses.isEmpty()) {
            return Finding.wrong(
                    Step.DNS,
                    "DNS has no address for it. Add a record that points to "
                            + (expected.declared() ? Problem.some(expected.addresses()) : "the edge's public address")
                            + ".");
        }
        List<IpAddress> strangers =
                addresses.stream().filter(address -> isStranger(address, edges)).toList();
        // Many owners list only the IPv4 address of a host that has both.
        boolean elsewhere = expected.declared()
                && !edges.isEmpty()
                && (strangers.size() == addresses.size()
                        || strangers.stream()
                                .anyMatch(address -> edges.stream().anyMatch(edge -> edge.isV6() == address.isV6())));
        if (elsewhere) {
            return Finding.wrong(
                    Step.DNS,
                    "DNS points elsewhere: to " + Problem.some(strangers) + ", but the edge is at "
                            + Problem.some(edges) + ". Change the record, or wait for the old one to expire.");
        }
        return Finding.fine(
                Step.DNS,
                "It points to " + Problem.some(addresses)
                        + (strangers.isEmpty()
                                ? "."
                                : ". The gateway's publicAddresses do not say whether that is the edge."));
    }

    private boolean isStranger(IpAddress address, List<IpAddress> edges) {
        return expected.known() && !edges.contains(address) && !expected.isProxy(address);
    }

    private List<Finding> judge(IpAddress address, RequestOutcome visit, boolean stranger) {
        String place = new Bind(address, new Port(port)).toString();
        if (visit instanceof RequestOutcome.NoRoute) {
            return List.of(Finding.wrong(Step.EDGE, "This machine has no route to " + place + "."));
        }
        if (visit instanceof RequestOutcome.NoConnection failed) {
            return List.of(Finding.wrong(
                    Step.EDGE,
                    stranger
                            ? "Nothing answers at " + place + ": " + failed.cause()
                                    + ". The gateway's hosts are known as " + Problem.some(expected.addresses())
                                    + ", so DNS may point elsewhere, or a router does not forward the port."
                            : "The edge does not answer at " + place + ": " + failed.cause()
                                    + ". Check HAProxy on the host, and each firewall and router on the way."));
        }
        int plain = visit instanceof RequestOutcome.Dropped
                        || (!tls
                                && visit instanceof RequestOutcome.Answered answered
                                && Set.of(403, 503).contains(answered.status()))
                ? plainStatus(address)
                : 0;
        if (plain == 403) {
            return List.of(Finding.wrong(
                    Step.EDGE,
                    place + " refuses the name or this client. "
                            + (expected.known()
                                    ? "Check allowedSources and deniedSources, and that this address is this gateway's."
                                    : "The name is not admitted, or not yet live.")));
        }
        List<Finding> steps = new ArrayList<>(List.of(Finding.fine(Step.EDGE, place + " answers.")));
        PoolHealth pool = expected.pool();
        boolean noWorker = pool != null && pool.healthy() == 0;
        if (plain == 503 ? noWorker || tls || pool == null : noWorker && visit instanceof RequestOutcome.Dropped) {
            steps.add(Finding.wrong(
                    Step.WORKERS, "There is no healthy worker behind the edge." + (noWorker ? down(pool) : "")));
        } else if (visit instanceof RequestOutcome.Dropped dropped) {
            return List.of(
                    Finding.wrong(
                            Step.EDGE,
                            place + " takes the connection, but " + dropped.cause()
                                    + ". A filter of client addresses does that, and so does an ingress controller that disagrees about proxyProtocol."));
        } else {
            if (pool != null && !noWorker) {
                steps.add(Finding.fine(
                        Step.WORKERS, pool.healthy() + " of " + pool.total() + " pass their checks." + down(pool)));
            }
            steps.addAll(beyondTheEdge(visit));
        }
        return steps;
    }

    private static String down(@Nullable PoolHealth pool) {
        return pool == null || pool.down().isEmpty()
                ? ""
                : " Down: "
                        + Problem.some(pool.down().stream()
                                .map(server -> server.name() + " (" + server.reason() + ")")
                                .toList())
                        + ".";
    }

    private List<Finding> beyondTheEdge(RequestOutcome visit) {
        if (visit instanceof RequestOutcome.Distrusted distrusted) {
            return List.of(Finding.wrong(Step.CERTIFICATE, Certificates.fault(distrusted, name, Instant.now())));
        }
        RequestOutcome.Answered answered = (RequestOutcome.Answered) visit;
        X509Certificate certificate = answered.certificate();
        return certificate == null
                ? List.of(answer(answered.status()))
                : List.of(Finding.fine(Step.CERTIFICATE, Certificates.praise(certificate)), answer(answered.status()));
    }

    private Finding answer(int status) {
        String says = "The ingress says " + status + " for " + path + ".";
        if (status == 0) {
            return Finding.wrong(Step.ANSWER, "The handshake went through, but no HTTP answer came.");
        }
        if (status == 404) {
            return Finding.wrong(
                    Step.ANSWER,
                    says
                            + " Either it has no rule for this name and path, as when the Ingress has another class, or the app has no such page.");
        }
        return status >= 500
                ? Finding.wrong(Step.ANSWER, says + " Check that the Service behind it has ready Pods.")
                : Finding.fine(Step.ANSWER, says);
    }
}
