package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.LastServed;
import dev.edgegateway.converge.state.ReloadBudget;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.render.ConfigRenderer;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.HostNames;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.ServiceSources;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings the host's release to the plan. A new config and the lists are separate steps, so a config that fails, waits or
 * keeps changing does not hold up the lists, which then go with the config that the host has.
 */
final class Shipping {
    private Shipping() {}

    /** While the plan's config is refused, the host's own still loses the ports and sources that Services give up. */
    static StepResult config(WorkerState state, HostPlan plan) {
        StepResult result = planned(state, plan);
        ConfigFile edited = plan.edited();
        Problem obstacle = result.obstacle();
        if (edited == null || obstacle == null || obstacle.reason() == Reason.PROGRESSING || isDeaf(state, plan)) {
            return result;
        }
        StepResult edit = offer(
                result.state(),
                plan,
                edited,
                HostNames.limitedTo(
                        HostNames.destinations(edited, state.job().goal().config()),
                        state.job().names()),
                null);
        return new StepResult(edit.state(), edit.attempt(), obstacle);
    }

    private static StepResult planned(WorkerState state, HostPlan plan) {
        if (plan.config() instanceof Result.Failed<ConfigFile> failed) {
            return StepResult.blocked(state, failed.problem());
        }
        // A HAProxy that does not answer could not confirm a new config, and its restart must not be that config's
        // first try.
        if (plan.hasConfig() || (plan.present() != null && isDeaf(state, plan))) {
            return StepResult.none(state);
        }
        ConfigFile config = plan.config().toOptional().orElseThrow();
        return offer(
                state,
                plan,
                config,
                state.job().names(),
                state.job().goal().config().toOptional().orElseThrow());
    }

    static StepResult lists(WorkerState state, HostPlan plan) {
        ConfigFile present = plan.present();
        if (present == null) {
            return plan.ownership().isAdoption() ? StepResult.none(state) : readNames(state);
        }
        Set<String> known = HostNames.destinations(present, state.job().goal().config());
        boolean hasEveryDestination = plan.config()
                .toOptional()
                .filter(config -> known.containsAll(HostNames.destinations(config)))
                .isPresent();
        Names names = state.job().names();
        StepResult result =
                offer(state, plan, present, hasEveryDestination ? names : HostNames.limitedTo(known, names), null);
        if (result.obstacle() == null) {
            return result;
        }
        StepResult read = readNames(result.state());
        return new StepResult(read.state(), read.attempt(), result.obstacle());
    }

    /** Stores the release from before a loss of most names. */
    static StepResult keep(WorkerState state) {
        Release release = state.nameLoss().toKeep();
        return release == null ? StepResult.none(state) : StepResult.write(state, Task.KEEP, new Action.Keep(release));
    }

    /** @param planned null if the config is the host's own */
    private static StepResult offer(
            WorkerState before, HostPlan plan, ConfigFile config, Names names, @Nullable EdgeConfig planned) {
        WorkerState state = before.with(before.rendered()
                .releasing(config, namesFor(before, config, names), plan.denials(), Forwarding.of(config, before)));
        Release release = requireNonNull(state.rendered().release());
        StoredState stored = state.seen()
                .state()
                .ownedBy(state.job().policy().owner(), state.target().paths())
                .with(
                        state.job().policy().origin() instanceof Origin.Cluster origin
                                ? origin.spec()
                                : state.seen().state().spec(),
                        plan.push());
        Optional<Shipment.Way> way = wayFor(state, plan, release, stored);
        if (way.isEmpty()) {
            boolean hasPlan = planned != null || plan.hasConfig();
            return StepResult.none(inPlace(hasPlan ? state.with(state.reloads().rejecting(null)) : state, release));
        }
        return readPresentRelease(state, plan)
                .or(informed -> HealthCheckSni.served(informed).equals(HealthCheckSni.served(state))
                        ? send(informed, shipment(informed, plan, release, way.get(), stored, planned))
                        : offer(informed, plan, config, names, planned));
    }

    /** The names as this host and this config are to have them. */
    static Names namesFor(WorkerState state, ConfigFile config, Names planned) {
        Names names = HostNames.of(planned, config, state.seen().surroundings());
        return HealthCheckSni.into(
                ServiceSources.addTo(names, config, state.rendered().release()), config, state);
    }

    /** The mildest way that makes every part live, or nothing if the host has them all. */
    private static Optional<Shipment.Way> wayFor(
            WorkerState state, HostPlan plan, Release release, StoredState stored) {
        Observation seen = state.seen();
        boolean whole = seen.stores(release, stored);
        if (isDeaf(state, plan) || Repairs.stoppedForGood(seen).isPresent()) {
            return whole ? Optional.empty() : Optional.of(Shipment.Way.STORE);
        }
        if (Stream.of(Part.values()).anyMatch(part -> needsReload(state, part, release))) {
            return Optional.of(Shipment.Way.RELOAD);
        }
        return whole ? Optional.empty() : Optional.of(Shipment.Way.NAMES);
    }

    private static boolean needsReload(WorkerState state, Part part, Release release) {
        Observation seen = state.seen();
        return switch (part) {
            case CONFIG ->
                !seen.haproxy().description().equals(release.hash(part)) || !seen.has(release, Release.CONFIG);
            case UDP, DENIALS -> false;
            // Of the files with names, only the map can be changed in the running process.
            case NAMES ->
                state.served().needsReload()
                        || release.filesOf(part).stream()
                                .anyMatch(file -> !file.equals(Release.MAP) && !seen.has(release, file));
        };
    }

    /** Whether our own HAProxy runs and does not answer, which is for {@link Repairs} to mend. */
    private static boolean isDeaf(WorkerState state, HostPlan plan) {
        HaproxyProcess haproxy = state.seen().haproxy();
        return plan.ownership().kind() == Ownership.Kind.OURS && haproxy.runs() && !haproxy.answers();
    }

    private static Shipment shipment(
            WorkerState state,
            HostPlan plan,
            Release release,
            Shipment.Way way,
            StoredState stored,
            @Nullable EdgeConfig planned) {
        Observation seen = state.seen();
        MapChanges changes = state.served()
                .namesAt(seen.folder().revision())
                .filter(before -> way == Shipment.Way.NAMES && seen.mapIsIntact())
                .map(before -> MapChanges.between(before, release.names()))
                .orElse(null);
        Release before = state.served().release();
        List<Notice> adoption = Adoption.notices(state, plan, release.config());
        return new Shipment(
                release, way, seen, stored, Drift.of(seen, before != null), changes, before, planned, adoption);
    }

    private static StepResult send(WorkerState state, Shipment shipment) {
        Task task = Task.ship(shipment.part());
        Task accept = Task.accept(shipment.release().config());
        EdgeConfig planned = shipment.planned();
        Optional<Problem> obstacle = shipment.way() == Shipment.Way.NAMES
                ? Optional.empty()
                : state.waiting(accept)
                        .or(() -> planned != null && shipment.isNewConfig()
                                ? state.peers().halt(planned)
                                : Optional.empty())
                        .or(() -> state.waiting(task))
                        // While a try is only put off, the last failure is the best that is known.
                        .or(() -> delay(state, shipment)
                                .map(delay -> state.retries()
                                        .problem(accept)
                                        .or(() -> state.retries().problem(task))
                                        .orElse(delay)));
        return obstacle.map(problem -> StepResult.blocked(state, problem))
                .orElseGet(() -> StepResult.write(
                        state, task, new Action.Ship(shipment, state.target().floatingAddresses())));
    }

    private static Optional<Problem> delay(WorkerState state, Shipment shipment) {
        HaproxyProcess haproxy = state.seen().haproxy();
        // Starting the stored config again waits for nothing, since no client is served meanwhile.
        if (shipment.way() != Shipment.Way.RELOAD || !(haproxy.runs() || shipment.isNewConfig())) {
            return Optional.empty();
        }
        if (haproxy.runs() && state.now().isBefore(state.reloads().nextAt(haproxy.oldWorkers()))) {
            return Optional.of(new Problem(
                    Reason.PROGRESSING,
                    "after many reloads, HAProxy is reloaded only once in "
                            + ReloadBudget.interval(haproxy.oldWorkers()).toSeconds()
                            + " s. To reload now, change the annotation edgegateway.dev/reconcile-at."));
        }
        return state.peers().holdUpReload(state.seen(), state.now())
                ? Optional.of(
                        new Problem(Reason.PROGRESSING, "the hosts reload one at a time, and it waits for its turn."))
                : Optional.empty();
    }

    /** Notes that the host has this release. The next one builds on it, even if the plan has moved on meanwhile. */
    static WorkerState inPlace(WorkerState state, Release release) {
        Release before = state.served().release();
        boolean sameConfig = before != null && before.hash(Part.CONFIG).equals(release.hash(Part.CONFIG));
        Optional<Notice> caveat = sameConfig ? Optional.empty() : ConfigRenderer.caveat(release.config());
        boolean sameNames =
                sameConfig && before != null && before.hash(Part.NAMES).equals(release.hash(Part.NAMES));
        Optional<Notice> refused = sameNames
                ? Optional.empty()
                : HostNames.refusedFor(release.config(), state.job().names());
        LastServed served = state.served().stores(release);
        if (state.seen().haproxy().answers()) {
            served = served.serves(release.revision(), release.names());
        } else if (!state.seen().haproxy().runs()) {
            served = served.servesNothing();
        }
        return countNames(
                state.with(served)
                        .announcing(
                                Stream.concat(caveat.stream(), refused.stream()).toList()),
                release);
    }

    private static WorkerState countNames(WorkerState state, Release release) {
        return state.announcing(state.nameLoss().warning(release).stream().toList())
                .with(state.nameLoss().after(release, state.now()));
    }

    /** Before this worker first changes the names, it learns which there are, in case most of them are about to go. */
    private static StepResult readPresentRelease(WorkerState state, HostPlan plan) {
        Observation seen = state.seen();
        ConfigFile config = seen.folder().config();
        if (state.nameLoss().baseline() != null
                || config == null
                || plan.ownership().isAdoption()
                || !seen.mapIsIntact()) {
            return StepResult.none(state);
        }
        return withStoredNames(state, names -> {
            Release present = DeniedMap.into(NameFiles.release(config, names), seen.denials())
                    .withForwards(Forwarding.of(config, state));
            WorkerState counted = countNames(state, present);
            return seen.haproxy().description().equals(config.hash())
                    ? counted.with(state.served().serves(seen.folder().revision(), names))
                    : counted;
        });
    }

    /** Finds out which names the host serves, when they are not the plan's. */
    static StepResult readNames(WorkerState state) {
        Observation seen = state.seen();
        String revision = seen.folder().revision();
        if (seen.haproxy().description().isEmpty() || !seen.file(Release.MAP).loaded()) {
            return StepResult.none(state.with(state.served().servesNothing()));
        }
        return state.served().namesAt(revision).isPresent()
                ? StepResult.none(state)
                : withStoredNames(state, names -> state.with(state.served().serves(revision, names)));
    }

    /** A map that cannot be read holds nothing up. */
    private static StepResult withStoredNames(WorkerState state, Function<Names, WorkerState> use) {
        String map = state.observed().documents().get(Action.Document.STORED_MAP);
        return map == null
                ? StepResult.read(state, Action.Document.STORED_MAP).withoutObstacle()
                : StepResult.none(use.apply(NameFiles.parse(map)));
    }
}
