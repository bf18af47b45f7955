package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.ObjectRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Judges claims one by one, and gathers the names that pass. */
final class Allowlist {
    private final String gateway;
    private final Names routes;
    private final Tenants tenants;
    private final int limit;
    private final Map<DomainPattern, Admission> names;
    private final Set<DomainPattern> challenges = new HashSet<>();
    private final Set<DomainPattern> hidden = new HashSet<>();
    private final Map<String, String> wordings = new HashMap<>();

    Allowlist(String gateway, Names routes, Tenants tenants, int limit, int expected) {
        this.gateway = gateway;
        this.routes = routes;
        this.tenants = tenants;
        this.limit = limit;
        this.names = new HashMap<>(Math.min(expected, limit) * 4 / 3 + 1);
        routes.forEach(names::put);
    }

    Verdict judge(Claim claim) {
        if (claim.leftOut() != null) {
            if (claim.admission().equals(Admission.REFUSE)) {
                hide(claim);
            }
            return new Verdict(claim, List.of(), List.of());
        }
        // This runs for every object at every change, so the usual case allocates as little as it can.
        List<String> entries = claim.entries();
        DomainPattern[] admitted = new DomainPattern[entries.size()];
        int count = 0;
        List<Verdict.Refusal> refusals = new ArrayList<>(0);
        for (int i = 0; i < admitted.length; i++) {
            String entry = entries.get(i);
            if (!(DomainPattern.parse(entry) instanceof Result.Ok<DomainPattern> parsed)) {
                refusals.add(new Verdict.Refusal(entry, Reason.INVALID_DOMAIN, ""));
                continue;
            }
            Verdict.Refusal refusal = refusal(claim.object(), entry, parsed.value());
            if (refusal == null) {
                admit(parsed.value(), claim.admission());
                admitted[count++] = parsed.value();
            } else {
                refusals.add(refusal);
            }
        }
        return new Verdict(
                claim,
                List.of(count == admitted.length ? admitted : Arrays.copyOf(admitted, count)),
                refusals.isEmpty() ? List.of() : refusals);
    }

    /** A namespace may keep off the edge only what it could have admitted. */
    private void hide(Claim claim) {
        claim.entries().stream()
                .flatMap(entry -> DomainPattern.parse(entry).toOptional().stream())
                .filter(pattern -> routes.match(pattern).isEmpty()
                        && tenants.permit(claim.object().namespace(), pattern))
                .forEach(hidden::add);
    }

    /**
     * A hidden name gets an entry only where a wider one would admit it. A challenge gets one only where nothing else
     * lets it through, as that entry would narrow the name.
     */
    Names names(boolean forwardUnknown, Names before) {
        hidden.stream()
                .filter(pattern ->
                        !names.containsKey(pattern) && admissionOf(pattern).isPresent())
                .toList()
                .forEach(pattern -> names.put(pattern, Admission.REFUSE));
        challenges.stream()
                .filter(pattern ->
                        admissionOf(pattern).map(Admission.REFUSE::equals).orElse(!forwardUnknown))
                .toList()
                .forEach(pattern -> names.put(pattern, Admission.ACME));
        return before.updatedTo(names);
    }

    private Optional<Admission> admissionOf(DomainPattern pattern) {
        return pattern.coveringPatterns().stream()
                .map(names::get)
                .filter(Objects::nonNull)
                .findFirst();
    }

    private Verdict.@Nullable Refusal refusal(ObjectRef object, String entry, DomainPattern pattern) {
        if (routes.size() > 0 && routes.match(pattern).isPresent()) {
            String route = routes.match(pattern)
                    .flatMap(match -> match.getValue().routeName())
                    .orElse("");
            return refuse(entry, Reason.NOT_PERMITTED, "belongs to the route " + route + " of gateway " + gateway);
        }
        if (!tenants.permit(object.namespace(), pattern)) {
            return refuse(
                    entry,
                    Reason.NOT_PERMITTED,
                    "is outside what the tenants of gateway " + gateway + " permit namespace " + object.namespace());
        }
        if (names.size() + challenges.size() >= limit && !names.containsKey(pattern)) {
            return refuse(
                    entry,
                    Reason.TOO_MANY_NAMES,
                    "does not fit in gateway " + gateway + ", which holds " + limit + " entries; use wildcards");
        }
        return null;
    }

    private Verdict.Refusal refuse(String entry, Reason reason, String why) {
        return new Verdict.Refusal(entry, reason, wordings.computeIfAbsent(why, first -> first));
    }

    private void admit(DomainPattern pattern, Admission admission) {
        if (admission.text().equals(Admission.ACME.text())) {
            challenges.add(pattern);
        } else {
            names.merge(pattern, admission, (one, other) -> one.equals(other) ? one : Admission.HTTPS);
        }
    }
}
