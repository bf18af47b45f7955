package dev.edgegateway.converge.step;

import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Pool;
import dev.edgegateway.render.SourceLists;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Chooses the name that the TLS check of a backend sends. It sends none until all its servers refuse the handshake. It
 * then tries the names that go to those servers, and keeps the first that they accept.
 */
final class HealthCheckSni {
    /** The checks of one name have this long to pass before the next name is tried. */
    private static final int SECONDS_PER_TRY = 15;

    private HealthCheckSni() {}

    /** The names that the host's checks send, by controller or route. */
    static Map<String, DomainPattern> served(WorkerState state) {
        return servedNames(state).checkNames();
    }

    private static Names servedNames(WorkerState state) {
        HostOutcome.Serving serving = state.served().serving();
        return serving == null ? Names.NONE : serving.names();
    }

    static Names into(Names names, ConfigFile config, WorkerState state) {
        return into(names, config, servedNames(state), state.seen().haproxy().checks(), state.now());
    }

    static Names into(Names names, ConfigFile config, Names served, List<HaproxyProcess.Check> checks, Instant now) {
        Map<String, DomainPattern> chosen = new HashMap<>();
        for (Pool pool : config.pools()) {
            String destination = pool.destination();
            DomainPattern present = served.checkNames().get(destination);
            boolean refused = ServerChecks.allRefuseTheHandshake(pool, checks);
            if ((present == null && !refused) || !config.text().contains(SourceLists.CHECK_KEY + destination + ")")) {
                continue;
            }
            boolean works = present != null
                    && !refused
                    && names.match(present)
                            .filter(entry -> goesTo(destination, entry.getValue()))
                            .isPresent();
            // The search reads every name, so it waits until a change of names has gone out.
            Optional<DomainPattern> next = works || !served.changesTo(names).isEmpty()
                    ? Optional.ofNullable(present)
                    : pick(names, destination, now);
            next.ifPresent(name -> chosen.put(destination, name));
        }
        return names.withCheckNames(chosen);
    }

    private static boolean goesTo(String destination, Admission admission) {
        return admission.admits() && admission.destination().servers().equals(destination);
    }

    private static Optional<DomainPattern> pick(Names names, String destination, Instant now) {
        List<DomainPattern> entries = new ArrayList<>();
        names.forEach((pattern, admission) -> {
            if (goesTo(destination, admission)) {
                entries.add(pattern);
            }
        });
        return entries.isEmpty()
                ? Optional.empty()
                : DomainPattern.parse(entries.get(Math.floorMod(now.getEpochSecond() / SECONDS_PER_TRY, entries.size()))
                                .text()
                                .replaceFirst("^\\*?\\.", "edgegateway-check."))
                        .toOptional();
    }
}
