package dev.edgegateway.cli.explain;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.api.v1alpha1.RouteSpec;
import dev.edgegateway.api.v1alpha1.ServerSpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.plan.ClaimTerms;
import dev.edgegateway.plan.Controller;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.plan.Vote;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.ObjectRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one gateway's plan does with a name, in words. */
final class NameExplanation {
    private static final int MAX_OBJECTS = 20;
    private static final ConfigFile NO_CONFIG =
            new ConfigFile("", "", List.of(), List.of(), List.of(), List.of(), List.of());

    private final DomainPattern name;
    private final EdgeGateway gateway;
    private final EdgeGatewaySpec spec;
    private final Planning planning;
    private final Function<ObjectRef, String> describe;
    private final Optional<Map.Entry<DomainPattern, Admission>> match;
    private final @Nullable IpAddress client;
    private final boolean sawServices;

    /**
     * @param client the one to answer for, or null for any
     * @param sawServices whether the plan was made with all the Services of a cluster
     */
    NameExplanation(
            DomainPattern name,
            @Nullable IpAddress client,
            EdgeGateway gateway,
            Planning planning,
            boolean sawServices,
            Function<ObjectRef, String> describe) {
        this.client = client;
        this.sawServices = sawServices;
        this.name = name;
        this.gateway = gateway;
        this.spec = gateway.getSpec();
        this.planning = planning;
        this.describe = describe;
        this.match = planning.plan().names().match(name);
    }

    /** Whether more than a certificate challenge gets through, for the client if one is given. */
    boolean isAdmitted() {
        return audience().filter(audience -> !audience.clients().isNobody()).isPresent()
                && clientRefusal().isEmpty()
                && (onHttp() || onHttps());
    }

    private Optional<NameAudience> audience() {
        return admission()
                .filter(Admission::admits)
                .map(admission -> new NameAudience(spec, planning.plan(), admission));
    }

    private Optional<String> clientRefusal() {
        return Optional.ofNullable(client)
                .flatMap(address -> audience().flatMap(audience -> audience.refusal(address)));
    }

    List<String> lines() {
        List<String> details = new ArrayList<>();
        clientRefusal().ifPresent(details::add);
        admission().ifPresent(admission -> details.add(ports(admission)));
        audience().ifPresent(audience -> details.addAll(audience.lines()));
        route().ifPresent(route -> details.add("The route " + route.name() + " has the entry "
                + match.orElseThrow().getKey() + whyLimited(match.orElseThrow()) + "."));
        if (match.isEmpty()) {
            details.add("No entry covers it" + (admission().isPresent() ? ", but unknownNames is Forward." : "."));
        }
        List<String> objects = planning.verdicts().stream().flatMap(this::about).toList();
        objects.stream().limit(MAX_OBJECTS).forEach(details::add);
        if (objects.size() > MAX_OBJECTS) {
            details.add("And " + (objects.size() - MAX_OBJECTS) + " more.");
        }
        if (match.isEmpty()) {
            nearMisses().forEach(details::add);
        }
        planning.verdicts().stream()
                .map(Verdict::claim)
                .filter(claim ->
                        !claim.mistakes().isEmpty() && claim.entries().stream().anyMatch(this::mentionsName))
                .flatMap(claim -> claim.mistakes().stream().map(slip -> describe.apply(claim.object()) + ": " + slip))
                .distinct()
                .limit(MAX_OBJECTS)
                .forEach(details::add);
        details.addAll(reservations());
        return Stream.concat(
                        Stream.of(name + " is " + (isAdmitted() ? "admitted" : "not admitted") + " by EdgeGateway "
                                + gateway.getMetadata().getName()
                                + (client == null ? "" : " for the client " + client)),
                        details.stream().map(line -> "  " + line))
                .toList();
    }

    /** A route's own allowedSources are not in its entry. */
    private static String whyLimited(Map.Entry<DomainPattern, Admission> ofRoute) {
        Audience audience = ofRoute.getValue().audience();
        return audience.isEveryone()
                ? ""
                : " for " + audience + ", because of "
                        + (ofRoute.getKey().isLocal()
                                ? "its name, which cannot be in the public DNS"
                                : "the gateway's defaultAllowedSources");
    }

    /** What a probe of the name should find. The plan's names count only if it was made from the whole cluster. */
    ExpectedEdge expectation(boolean wholeCluster) {
        String planned = wholeCluster
                ? "-" + NameFiles.release(NO_CONFIG, planning.plan().names()).hash(Part.NAMES)
                : "unknown";
        List<EdgeGatewayStatus.OnHost> hosts =
                gateway.getStatus() == null ? List.of() : gateway.getStatus().hosts();
        // A host's map may have lines of its own, such as its LAN. Another hash thus only means that the edge is asked.
        String lag = hosts.isEmpty()
                ? (wholeCluster ? "No operator has reported on this gateway." : "")
                : hosts.stream()
                        .filter(host -> !String.valueOf(host.revision()).contains(planned))
                        .map(host -> host.message() != null ? host.reason() + ": " + host.message() : "")
                        .max(Comparator.comparing(words -> !words.isEmpty()))
                        .orElse(null);
        NameAudience audience = audience().orElseThrow();
        return ExpectedEdge.of(
                gateway, audience.admission().destination(), audience.clients(), onHttp(), onHttps(), lag);
    }

    /** The controller that gets the name, as an object that asks for it there sees it. */
    private Optional<Controller> controller() {
        return match.flatMap(entry -> planning.verdicts().stream()
                .filter(verdict -> verdict.admitted().contains(entry.getKey()))
                .map(verdict -> verdict.claim().termsOf(entry.getKey()).controller())
                .filter(controller ->
                        controller.name().equals(entry.getValue().destination().servers()))
                .findFirst());
    }

    private Optional<Admission> admission() {
        return match.map(Map.Entry::getValue)
                .or(() -> Optional.of(Admission.HTTPS)
                        .filter(any -> spec.unknownNames().equals("Forward")));
    }

    private Optional<RouteSpec> route() {
        return admission()
                .flatMap(Admission::routeName)
                .flatMap(wanted -> spec.routes().stream()
                        .filter(route -> route.name().equals(wanted))
                        .findFirst());
    }

    private boolean onHttp() {
        return spec.http().enabled()
                && route().map(route -> route.http().enabled()).orElse(true);
    }

    private boolean onHttps() {
        return spec.https().enabled()
                && route().map(route -> route.https().enabled())
                        .or(() -> controller().map(Controller::https))
                        .orElse(true);
    }

    private String ports(Admission admission) {
        String servers = admission.destination().servers();
        String controller = servers.equals(Destination.WORKERS) ? "the workers" : Pool.nameOf(servers);
        String target = "goes to "
                + route().map(route -> Problem.some(route.servers().stream()
                                .map(ServerSpec::address)
                                .toList()))
                        .orElse(controller);
        if (admission.kind() == Destination.Kind.REFUSE) {
            return "It is open to nobody, whatever wildcard covers it.";
        }
        if (admission.kind() == Destination.Kind.ACME) {
            return onHttp()
                    ? "Only ACME challenges over HTTP go to " + controller + "."
                    : "HTTP is off, for challenges too.";
        }
        boolean redirect = onHttps()
                && route().map(route -> route.http().redirect())
                        .orElse(admission.kind() == Destination.Kind.HTTPS
                                && (spec.http().redirect()
                                        || controller()
                                                .filter(one -> !one.http())
                                                .isPresent()));
        String http = !onHttp() ? "is off" : redirect ? "is redirected to HTTPS, except for ACME challenges" : target;
        return "HTTPS " + (onHttps() ? target : "is off") + ". HTTP " + http + ".";
    }

    private Stream<String> about(Verdict verdict) {
        List<String> lines = new ArrayList<>();
        for (DomainPattern entry : verdict.admitted()) {
            if (entry.covers(name)) {
                lines.add(
                        verdict.claim().isSolver()
                                ? "answers an ACME challenge for " + entry
                                : admits(entry, verdict.claim().termsOf(entry)));
            }
        }
        verdict.refusals().stream()
                .filter(refusal -> mentionsName(refusal.entry()))
                .forEach(refusal -> lines.add("is refused: " + refusal.problem().message()));
        String leftOut = verdict.claim().leftOut();
        if (leftOut != null && verdict.claim().entries().stream().anyMatch(this::mentionsName)) {
            lines.add("is left out: " + leftOut);
            AudienceRule own = verdict.claim().termsOf(name).rule();
            if (!own.audience().isEveryone()
                    && !own.audience().isNobody()
                    && audience()
                            .filter(all -> own.audience().covers(all.admission().audience()))
                            .isPresent()) {
                lines.add("still keeps it to " + own.audience() + ", because of " + own.cause());
            }
        }
        return lines.stream()
                .distinct()
                .map(line -> describe.apply(verdict.claim().object()) + " " + line + ".");
    }

    private String admits(DomainPattern entry, ClaimTerms terms) {
        Admission asked = terms.admission();
        String start = "admits " + entry
                + (terms.role() == Vote.Role.MENTIONS
                        ? " by its tls.hosts alone, which widens no audience"
                        : asked.audience().isEveryone()
                                ? ""
                                : " for " + asked.audience() + ", because of " + terms.cause());
        if (!match.map(Map.Entry::getKey).equals(Optional.of(entry))) {
            return start + ", but a more specific entry decides";
        }
        return admission()
                        .filter(decided -> decided.admits()
                                && asked.admits()
                                && !decided.destination()
                                        .servers()
                                        .equals(asked.destination().servers()))
                        .isPresent()
                ? start + ", but another controller gets it"
                : start;
    }

    private boolean mentionsName(String entry) {
        return mentions(entry, name);
    }

    /** An entry that does not parse may still be a slip of the pen for this name. */
    static boolean mentions(String entry, DomainPattern name) {
        return DomainPattern.parse(entry)
                .toOptional()
                .map(pattern -> pattern.covers(name))
                .orElseGet(() -> entry.toLowerCase(Locale.ROOT).contains(name.text()));
    }

    /** The entries that people most often expect to cover a name, though they do not. */
    private Stream<String> nearMisses() {
        return planning.plan().names().stream()
                .filter(entry -> entry.getValue().admits())
                .map(Map.Entry::getKey)
                .filter(entry -> ("." + name).endsWith("." + entry.text().replaceFirst("^\\*?\\.", "")))
                .limit(3)
                .map(entry -> "The entry " + entry + " admits only "
                        + (entry.isExact() ? "itself" : entry.isSuffix() ? "names below it" : "one label for its *")
                        + ".");
    }

    /** Why a client may still meet something else than the plan. */
    private List<String> reservations() {
        List<String> notes = new ArrayList<>();
        if (client != null
                && audience()
                        .filter(audience -> audience.dependsOnTheHost(client))
                        .isPresent()) {
            notes.add(
                    "Note: a host's LAN also has its own IPv6 prefixes, and lacks its default router. With lanSources, it is the same on all.");
        }
        controller()
                .filter(controller -> sawServices)
                .map(Controller::fault)
                .ifPresent(fault -> notes.add("Note: its clients may get errors. " + fault.message()));
        if (spec.template().configMapName() != null) {
            notes.add("Note: the gateway has its own template, whose rules have the last word.");
        }
        EdgeGatewayStatus status = gateway.getStatus();
        Stream.ofNullable(status)
                .flatMap(known -> known.conditions().stream())
                .filter(condition ->
                        condition.type().equals("Ready") && !condition.status().equals("True"))
                .forEach(condition -> notes.add(
                        "Note: the gateway is not Ready (" + condition.reason() + "), so a host may serve otherwise."));
        return notes;
    }
}
