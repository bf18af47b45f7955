package dev.edgegateway.cli.explain;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.RouteSpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Problem;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.view.ObjectRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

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

    NameExplanation(DomainPattern name, EdgeGateway gateway, Planning planning, Function<ObjectRef, String> describe) {
        this.name = name;
        this.gateway = gateway;
        this.spec = gateway.getSpec();
        this.planning = planning;
        this.describe = describe;
        this.match = planning.plan().names().match(name);
    }

    /** Whether more than a certificate challenge gets through. */
    boolean isAdmitted() {
        return admission().filter(Admission::admits).isPresent() && (onHttp() || onHttps());
    }

    List<String> lines() {
        List<String> details = new ArrayList<>();
        admission().ifPresent(admission -> details.add(ports(admission)));
        route().ifPresent(route -> details.add("The route " + route.name() + " has the entry "
                + match.orElseThrow().getKey() + "."));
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
                                + gateway.getMetadata().getName()),
                        details.stream().map(line -> "  " + line))
                .toList();
    }

    /** What a probe of the name should find. The plan's names count only if it was made from the whole cluster. */
    Expectation expectation(boolean wholeCluster) {
        String planned = wholeCluster
                ? "-" + NameFiles.release(NO_CONFIG, planning.plan().names()).hash(Part.NAMES)
                : "unknown";
        List<EdgeGatewayStatus.OnHost> hosts =
                gateway.getStatus() == null ? List.of() : gateway.getStatus().hosts();
        String lag = hosts.isEmpty()
                ? (wholeCluster ? "No operator has reported on this gateway." : "")
                : hosts.stream()
                        .filter(host -> !String.valueOf(host.revision()).contains(planned))
                        .map(host -> host.message() != null
                                ? host.reason() + ": " + host.message()
                                : wholeCluster
                                        ? "Host " + host.name()
                                                + " has other names than the plan. If that lasts, run: edgegateway status"
                                        : "")
                        .max(Comparator.comparing(words -> !words.isEmpty()))
                        .orElse(null);
        return Expectation.of(gateway, route().orElse(null), lag);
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
                && route().map(route -> route.https().enabled()).orElse(true);
    }

    private String ports(Admission admission) {
        String target = route().map(route -> "goes to "
                        + Problem.some(route.servers().stream()
                                .map(server -> server.address())
                                .toList()))
                .orElse("goes to the workers");
        if (admission.equals(Admission.REFUSE)) {
            return "It is refused though a wildcard covers it, because " + Keys.EXPOSE + " keeps it off the edge.";
        }
        if (admission.equals(Admission.ACME)) {
            return onHttp() ? "Only ACME challenges over HTTP go to the workers." : "HTTP is off, for challenges too.";
        }
        boolean redirect = onHttps()
                && route().map(route -> route.http().redirect())
                        .orElse(spec.http().redirect() && admission.equals(Admission.HTTPS));
        String http = !onHttp() ? "is off" : redirect ? "is redirected to HTTPS, except for ACME challenges" : target;
        return "HTTPS " + (onHttps() ? target : "is off") + ". HTTP " + http + ".";
    }

    private Stream<String> about(Verdict verdict) {
        List<String> lines = new ArrayList<>();
        for (DomainPattern entry : verdict.admitted()) {
            if (entry.covers(name)) {
                boolean decides = match.map(Map.Entry::getKey).equals(Optional.of(entry));
                lines.add(
                        verdict.claim().isSolver()
                                ? "answers an ACME challenge for " + entry
                                : "admits " + entry + (decides ? "" : ", but a more specific entry decides"));
            }
        }
        verdict.refusals().stream()
                .filter(refusal -> mentionsName(refusal.entry()))
                .forEach(refusal -> lines.add("is refused: " + refusal.problem().message()));
        String leftOut = verdict.claim().leftOut();
        if (leftOut != null && verdict.claim().entries().stream().anyMatch(this::mentionsName)) {
            lines.add("is left out: " + leftOut);
        }
        return lines.stream()
                .distinct()
                .map(line -> describe.apply(verdict.claim().object()) + " " + line + ".");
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
        boolean filtered = !spec.allowedSources().isEmpty()
                || !spec.deniedSources().isEmpty()
                || route().filter(route -> !route.allowedSources().isEmpty()).isPresent();
        if (filtered && isAdmitted()) {
            notes.add("Note: allowedSources or deniedSources keep some clients out.");
        }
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
