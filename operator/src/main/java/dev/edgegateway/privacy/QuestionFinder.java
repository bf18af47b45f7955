package dev.edgegateway.privacy;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Web;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.ClaimTerms;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.plan.Vote;
import dev.edgegateway.privacy.ProbeQuestion.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the names and paths that clients from outside have no right to, at controllers that those clients can reach. */
final class QuestionFinder {
    /** The controller hands the connections of these to an application, and never reads a Host. */
    private static final Set<String> PASSED_THROUGH = Set.of("TLSRoute", "IngressRouteTCP");

    private static final Pattern PLAIN_PATH = Pattern.compile("/[-\\w./~]{0,500}");
    private static final List<String> UNLISTED = List.of("", PrivacyProbe.UNKNOWN_HOST);
    private static final int SERVER_NAMES = 3;

    /** Some names of one controller that let in the same clients from outside. */
    private record Entrance(AddressSet outsiders, List<String> names) {}

    private final List<Verdict> verdicts;
    private final Names names;
    private final Web web;
    private final AddressSet lan;
    private final Map<Audience, AddressSet> outsiders = new HashMap<>();
    private final QuestionSample sample = new QuestionSample();

    /** By controller, with the widest first. */
    private final Map<String, List<Entrance>> entrances = new HashMap<>();

    QuestionFinder(Planning planning, Web web) {
        this.verdicts = planning.verdicts();
        this.names = planning.plan().names();
        this.web = web;
        this.lan = names.lan().at(Lan.Surroundings.NONE);
    }

    QuestionSample find() {
        for (Verdict verdict : verdicts) {
            Claim claim = verdict.claim();
            if (!claim.isSolver() && !PASSED_THROUGH.contains(claim.object().kind())) {
                verdict.admitted().forEach(pattern -> consider(claim, pattern, true));
                if (verdict.admitted().isEmpty()) {
                    claim.entries()
                            .forEach(entry -> DomainPattern.parse(entry)
                                    .toOptional()
                                    .ifPresent(pattern -> consider(claim, pattern, false)));
                }
            }
        }
        return sample;
    }

    private void consider(Claim claim, DomainPattern pattern, boolean admitted) {
        ClaimTerms terms = claim.termsOf(pattern);
        Audience wanted = terms.admission().audience();
        boolean limited = !isPublic(wanted);
        if (terms.role() == Vote.Role.MENTIONS || (admitted && !limited && !terms.limitedPath())) {
            return;
        }
        DomainPattern host = sampleOf(pattern);
        Admission entry = names.match(host)
                .map(Map.Entry::getValue)
                .orElse(web.forwardUnknown() ? Admission.HTTPS : Admission.REFUSE);
        Audience reach = entry.admits() ? entry.audience() : Audience.NOBODY;
        String path = PLAIN_PATH.matcher(claim.samplePath()).matches() ? claim.samplePath() : "/";
        for (Web.Controller controller : web.controllers()) {
            boolean own = controller.name().equals(terms.controller().name())
                    && (admitted || terms.role() != Vote.Role.SERVES);
            AddressSet excess = outsiders(reach).minus(terms.limitedPath() ? AddressSet.NONE : wanted.anywhere());
            if (own && controller.name().equals(entry.destination().servers()) && !excess.isEmpty()) {
                boolean plain = web.http() != null && (entry.kind() == Destination.Kind.PLAIN || !web.redirect());
                Kind kind = plain ? Kind.PLAIN_PATH : Kind.PATH;
                sample.offer(
                        new ProbeQuestion(controller, kind, List.of(host.text()), host.text(), path), terms.cause());
            } else if (!isPublic(reach) && web.https() != null && controller.https() != null) {
                AddressSet entitled = reach.anywhere();
                Kind kind = own ? Kind.NAME : Kind.FOREIGN_NAME;
                entrances.computeIfAbsent(controller.name(), this::entrancesOf).stream()
                        .filter(entrance ->
                                !entrance.outsiders().minus(entitled).isEmpty())
                        .findFirst()
                        .ifPresent(entrance -> sample.offer(
                                new ProbeQuestion(controller, kind, entrance.names(), host.text(), path),
                                terms.cause()));
                if (web.forwardUnknown()
                        && controller.equals(web.standard())
                        && !outsiders(Audience.EVERYONE).minus(entitled).isEmpty()) {
                    Kind forwarded = own ? Kind.FORWARDED_NAME : Kind.FOREIGN_NAME;
                    sample.offer(new ProbeQuestion(controller, forwarded, UNLISTED, host.text(), path), "");
                }
            }
        }
    }

    /** Exact names come first, since the controller may have no certificate for a made-up name under a wildcard. */
    private List<Entrance> entrancesOf(String controller) {
        Map<Audience, List<String>> found = new LinkedHashMap<>();
        for (boolean exact : new boolean[] {true, false}) {
            for (Verdict verdict : verdicts) {
                boolean terminated =
                        !PASSED_THROUGH.contains(verdict.claim().object().kind());
                for (DomainPattern pattern : terminated ? verdict.admitted() : List.<DomainPattern>of()) {
                    Admission entry = names.get(pattern).orElse(Admission.REFUSE);
                    if (pattern.isExact() == exact
                            && entry.admits()
                            && entry.destination().servers().equals(controller)) {
                        List<String> same = found.computeIfAbsent(entry.audience(), first -> new ArrayList<>());
                        if (same.size() < SERVER_NAMES) {
                            same.add(sampleOf(pattern).text());
                        }
                    }
                }
            }
        }
        return found.entrySet().stream()
                .map(group -> new Entrance(outsiders(group.getKey()), List.copyOf(group.getValue())))
                .filter(entrance -> !entrance.outsiders().isEmpty())
                .sorted(Comparator.comparing(
                        entrance -> entrance.outsiders().size().negate()))
                .toList();
    }

    /** The clients of an audience that pass the gateway's own filter and are not on the LAN. */
    private AddressSet outsiders(Audience audience) {
        return outsiders.computeIfAbsent(
                audience,
                first -> first.intersection(web.filter().allowedSources())
                        .anywhere()
                        .minus(lan));
    }

    /** An audience that leaves out only some ranges is not private. */
    private static boolean isPublic(Audience audience) {
        return audience.isEveryone() || audience.anywhere().contains(Request.STRANGER);
    }

    /** A name that the pattern covers. */
    private static DomainPattern sampleOf(DomainPattern pattern) {
        String text = pattern.text();
        return pattern.isExact()
                ? pattern
                : DomainPattern.parse("edgegateway-probe" + text.substring(text.indexOf('.')))
                        .toOptional()
                        .orElse(pattern);
    }
}
