package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.ReloadBudget;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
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
import dev.edgegateway.render.NameFiles;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Brings the host's parts to the plan. While the plan's config cannot go out, the names go with the host's own. */
final class Shipping {
    private final Round round;
    private final Observation seen;
    private final Ownership ownership;
    private final HostPlan fit;
    private final Map<Part, Problem> obstacles = new EnumMap<>(Part.class);
    private boolean inPlace;

    Shipping(Round round, Observation seen, Ownership ownership, HostPlan fit) {
        this.round = round;
        this.seen = seen;
        this.ownership = ownership;
        this.fit = fit;
    }

    Optional<Attempt> next() {
        ConfigFile fallback = ownership.isAdoption() ? null : fit.fallback();
        fit.config().failure().ifPresent(problem -> obstacles.put(Part.CONFIG, problem));
        // A HAProxy that does not answer could not confirm a new config, and its restart must not be that config's
        // first try.
        Optional<Attempt> attempt = fit.config()
                .toOptional()
                .filter(config -> fallback == null || !isDeaf())
                .flatMap(config -> offer(
                        config,
                        round.job.names(),
                        round.job.goal().config().toOptional().orElseThrow()));
        if (attempt.isEmpty() && !inPlace && fallback != null) {
            attempt = offer(fallback, round.job.names().limitedToRoutes(fallback.routes()), null);
        }
        if (attempt.isEmpty() && inPlace) {
            return forward();
        }
        return attempt.isPresent() || ownership.isAdoption() ? attempt : readNames(round, seen);
    }

    private Optional<Attempt> forward() {
        Optional<Result<Attempt>> load = Forwarding.load(round, seen);
        load.flatMap(Result::failure).ifPresent(problem -> obstacles.put(Part.UDP, problem));
        return load.flatMap(Result::toOptional);
    }

    /** Once there is nothing to send: why the host still falls short of the plan. A fault comes before mere waiting. */
    Optional<Problem> obstacle() {
        return Stream.of(
                        obstacles.get(Part.CONFIG),
                        obstacles.get(Part.NAMES),
                        obstacles.get(Part.DENIALS),
                        obstacles.get(Part.UDP),
                        fit.shortfall())
                .filter(Objects::nonNull)
                .min(Comparator.comparing(problem -> problem.reason() == Reason.PROGRESSING));
    }

    private Optional<Attempt> offer(ConfigFile config, Names names, @Nullable EdgeConfig planned) {
        round.drafts = round.drafts.releasing(config, names, fit.denials(), Forwarding.of(config, round, seen));
        Release release = requireNonNull(round.drafts.release());
        StoredState state = seen.state()
                .ownedBy(round.job.policy().owner(), round.target().paths())
                .with(fit.push());
        Optional<Shipment.Way> way = wayFor(release, state);
        if (way.isEmpty()) {
            settle(release, planned != null);
            return Optional.empty();
        }
        Optional<Attempt> read = readPresentRelease();
        if (read.isPresent()) {
            return read;
        }
        Shipment shipment = shipment(release, way.get(), state, planned);
        Result<Attempt> attempt = permit(shipment)
                .then(task -> round.write(
                        task, new Action.Ship(shipment, round.target().floatingAddresses()), seen));
        attempt.failure().ifPresent(problem -> obstacles.putIfAbsent(shipment.part(), problem));
        return attempt.toOptional();
    }

    /** The mildest way that makes every part live, or nothing if the host has them all. */
    private Optional<Shipment.Way> wayFor(Release release, StoredState state) {
        boolean whole = isStored(release, seen)
                && state.equals(seen.folder().state())
                && state.equals(seen.folder().stateCopy())
                && seen.folder().hasProgram();
        if (isDeaf() || (!seen.haproxy().runs() && !seen.machine().mayStartHaproxy())) {
            return whole ? Optional.empty() : Optional.of(Shipment.Way.STORE);
        }
        if (Stream.of(Part.values()).anyMatch(part -> needsReload(part, release))) {
            return Optional.of(Shipment.Way.RELOAD);
        }
        return whole ? Optional.empty() : Optional.of(Shipment.Way.NAMES);
    }

    private boolean needsReload(Part part, Release release) {
        return switch (part) {
            case CONFIG ->
                !seen.haproxy().description().equals(release.hash(part)) || !seen.has(release, Release.CONFIG);
            case UDP, DENIALS -> false;
            // Only the map can be changed in the running process.
            case NAMES ->
                round.served.needsReload()
                        || release.filesOf(part).stream()
                                .anyMatch(file -> !file.equals(Release.MAP) && !seen.has(release, file));
        };
    }

    /** Our own HAProxy runs and does not answer, which is for {@link Repairs} to mend. */
    private boolean isDeaf() {
        return ownership.kind() == Ownership.Kind.OURS
                && seen.haproxy().runs()
                && !seen.haproxy().answers();
    }

    private static boolean isStored(Release release, Observation host) {
        return host.folder().revision().equals(release.revision())
                && ReleaseIndex.of(release).equals(host.folder().manifest())
                && release.files().keySet().stream().allMatch(file -> host.has(release, file));
    }

    static boolean hadItsEffect(Shipment shipment, Observation host) {
        return isStored(shipment.release(), host)
                && shipment.state().equals(host.folder().state())
                && shipment.state().equals(host.folder().stateCopy())
                && host.folder().hasProgram()
                && (shipment.way() == Shipment.Way.STORE
                        || host.haproxy()
                                .description()
                                .equals(shipment.release().hash(Part.CONFIG)));
    }

    private Shipment shipment(Release release, Shipment.Way way, StoredState state, @Nullable EdgeConfig planned) {
        MapChanges changes = round.served
                .namesAt(seen.folder().revision())
                .filter(before -> way == Shipment.Way.NAMES && seen.mapIsIntact())
                .map(before -> MapChanges.between(before, release.names()))
                .orElse(null);
        List<Notice> adoption = ownership.adopted().stream()
                .flatMap(adopted -> Stream.concat(
                        Stream.of(adopted),
                        Adoption.droppedServers(
                                round.picture.documents().getOrDefault(Action.Document.CONFIG, ""), release.config())
                                .stream()))
                .toList();
        Release before = round.served.release();
        return new Shipment(
                release, way, seen, state, Drift.of(seen, before != null), changes, before, planned, adoption);
    }

    /** The task that the shipment counts for, or why it has to wait. */
    private Result<Task> permit(Shipment shipment) {
        Task task = Task.ship(shipment.part());
        Task accept = Task.accept(shipment.release().config());
        EdgeConfig planned = shipment.planned();
        Optional<Problem> obstacle = shipment.way() == Shipment.Way.NAMES
                ? Optional.empty()
                : round.waiting(accept)
                        .or(() -> planned != null && shipment.isNewConfig()
                                ? round.peers.halt(planned)
                                : Optional.empty())
                        .or(() -> round.waiting(task))
                        // A try that is only put off leaves the last failure as the best that is known.
                        .or(() -> delay(shipment)
                                .map(delay -> round.retries
                                        .problem(accept)
                                        .or(() -> round.retries.problem(task))
                                        .orElse(delay)));
        return obstacle.<Result<Task>>map(Result.Failed::new).orElse(Result.ok(task));
    }

    private Optional<Problem> delay(Shipment shipment) {
        // Starting the stored config again waits for nothing: no client is served meanwhile.
        if (shipment.way() != Shipment.Way.RELOAD || !(seen.haproxy().runs() || shipment.isNewConfig())) {
            return Optional.empty();
        }
        int oldWorkers = seen.haproxy().oldWorkers();
        if (seen.haproxy().runs() && !round.isDue(round.reloads.nextAt(oldWorkers))) {
            return Optional.of(new Problem(
                    Reason.PROGRESSING,
                    "after many reloads, HAProxy is reloaded only once in "
                            + ReloadBudget.interval(oldWorkers).toSeconds()
                            + " s. To reload now, change the annotation edgegateway.dev/reconcile-at."));
        }
        return round.peers.holdUpReload(seen, round.now)
                ? Optional.of(
                        new Problem(Reason.PROGRESSING, "the hosts reload one at a time, and it waits for its turn."))
                : Optional.empty();
    }

    private void settle(Release release, boolean isPlanned) {
        inPlace = true;
        if (isPlanned) {
            round.reloads = round.reloads.rejecting(null);
        }
        noteInPlace(round, release, seen);
    }

    /** The host has this release. The next one builds on it, even if the plan has moved on meanwhile. */
    static void noteInPlace(Round round, Release release, Observation seen) {
        Release before = round.served.release();
        if (before == null || !before.hash(Part.CONFIG).equals(release.hash(Part.CONFIG))) {
            ConfigRenderer.caveat(release.config()).ifPresent(round::tell);
        }
        round.served = round.served.stores(release);
        round.nameLoss = round.nameLoss.after(release, round);
        if (seen.haproxy().answers()) {
            round.served = round.served.serves(release.revision(), release.names());
        } else if (!seen.haproxy().runs()) {
            round.served = round.served.servesNothing();
        }
    }

    /** Before this worker first changes the names, it learns which there are, in case most of them are about to go. */
    private Optional<Attempt> readPresentRelease() {
        ConfigFile config = seen.folder().config();
        if (round.nameLoss.baseline() != null || config == null || ownership.isAdoption() || !seen.mapIsIntact()) {
            return Optional.empty();
        }
        String map = round.picture.documents().get(Action.Document.STORED_MAP);
        if (map == null) {
            return round.attempt(Task.READ, new Action.Read(Action.Document.STORED_MAP))
                    .toOptional();
        }
        Release present = DeniedMap.into(NameFiles.release(config, NameFiles.parse(map)), seen.denials())
                .withForwards(Forwarding.of(config, round, seen));
        round.nameLoss = round.nameLoss.after(present, round);
        if (seen.haproxy().description().equals(config.hash())) {
            round.served = round.served.serves(seen.folder().revision(), present.names());
        }
        return Optional.empty();
    }

    /** Finds out which names the host serves, when they are not the plan's. */
    static Optional<Attempt> readNames(Round round, Observation seen) {
        String revision = seen.folder().revision();
        if (seen.haproxy().description().isEmpty() || !seen.file(Release.MAP).loaded()) {
            round.served = round.served.servesNothing();
        } else if (round.served.namesAt(revision).isEmpty()) {
            String map = round.picture.documents().get(Action.Document.STORED_MAP);
            if (map == null) {
                return round.attempt(Task.READ, new Action.Read(Action.Document.STORED_MAP))
                        .toOptional();
            }
            round.served = round.served.serves(revision, NameFiles.parse(map));
        }
        return Optional.empty();
    }
}
