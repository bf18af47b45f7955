package dev.edgegateway.host;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.render.NameFiles;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides what one host gets: the plan's release if it can have it, and otherwise its own config with the plan's names. */
final class Convergence {
    private static final Problem STOPPED = new Problem(
            Reason.SERVICE_STOPPED,
            "HAProxy is not running, and only root may start it. Run `systemctl restart haproxy` on the host.");

    private final String name;
    private final HostView view;
    private final Rollout rollout;
    private final Configs configs = new Configs();
    private final Releases releases = new Releases();
    private final Installation installation;
    private final Delivery delivery;

    Convergence(String name, HostView view, Rollout rollout, HostListener listener) {
        this.name = name;
        this.view = view;
        this.rollout = rollout;
        this.installation = new Installation(name, view, listener);
        this.delivery = new Delivery(name, view, configs, releases, listener);
    }

    void endBackoff() {
        configs.forgetRejections();
        installation.endBackoff();
    }

    long nanosToRetry() {
        return configs.nanosToRetry();
    }

    Progress round(Connection host, Observation seen, Assignment job, HostTarget target) throws IOException {
        Optional<Problem> objection = objection(host, seen, job, target);
        if (objection.isPresent()) {
            rollout.clear(name);
            if (objection.get().reason() == Reason.ROLLED_BACK) {
                view.readNames(host, seen);
            } else {
                view.servesNothing();
            }
            return Progress.done(objection);
        }
        if (!seen.isInstalled()) {
            return installation.install(host, seen, target.paths(), job.policy().resync());
        }
        Progress progress = ship(host, seen, job, target);
        if (progress instanceof Progress.Done && !view.isStale() && !Ownership.isAdoption(seen, job.policy())) {
            installation.integrate(host, seen);
        }
        return progress;
    }

    private Optional<Problem> objection(Connection host, Observation seen, Assignment job, HostTarget target)
            throws IOException {
        Optional<Problem> objection = Ownership.objection(seen, job.policy(), target.paths());
        boolean dropsNothing = job.goal()
                .config()
                .toOptional()
                .filter(config -> config.web().forwardUnknown())
                .isPresent();
        if (objection.isPresent()
                || !Ownership.isAdoption(seen, job.policy())
                || job.policy().allowDrop()
                || dropsNothing) {
            return objection;
        }
        Result<String> list = host.read(seen.state().owner().isEmpty() ? Release.ALLOW_LIST : Release.MAP);
        return list.failure()
                .or(() -> list.toOptional().flatMap(text -> Ownership.wouldDrop(NameFiles.parse(text), job.names())));
    }

    private Progress ship(Connection host, Observation seen, Assignment job, HostTarget target) throws IOException {
        Result<ConfigFile> wanted = job.goal().config().then(planned -> render(planned, seen, job, target));
        Optional<Problem> obstacle = wanted.failure();
        boolean queued = false;
        if (wanted instanceof Result.Ok<ConfigFile> config
                && job.goal().config() instanceof Result.Ok<EdgeConfig> planned) {
            Shipment shipment = shipment(releases.next(config.value(), job.names()), seen, job, target);
            Progress progress = inTurn(host, shipment, job, planned.value());
            if (progress instanceof Progress.Again) {
                return progress;
            }
            if (progress instanceof Progress.Done done && done.problem() == null) {
                rollout.clear(name);
                return Progress.done(seen.isRunning() ? emptyPool(planned.value()) : Optional.of(STOPPED));
            }
            queued = progress instanceof Progress.Queued;
            obstacle = Optional.ofNullable(progress instanceof Progress.Done done ? done.problem() : null);
        }
        if (!view.isStale() && shipNamesOnly(host, seen, job, target, obstacle)) {
            return new Progress.Again();
        }
        return queued ? new Progress.Queued() : Progress.done(obstacle);
    }

    /** Gives whether to decide anew. */
    private boolean shipNamesOnly(
            Connection host, Observation seen, Assignment job, HostTarget target, Optional<Problem> obstacle)
            throws IOException {
        if (Ownership.isAdoption(seen, job.policy())) {
            view.servesNothing();
            return false;
        }
        Optional<ConfigFile> running = configs.running(seen);
        // Nothing can be stored on a disk that has just refused a write.
        if (running.isPresent()
                && obstacle.filter(problem -> problem.reason() == Reason.WRITE_FAILED)
                        .isEmpty()) {
            Release release = releases.next(
                    running.get(), job.names().limitedToRoutes(running.get().routes()));
            Progress progress = inTurn(host, shipment(release, seen, job, target), job, null);
            if (progress instanceof Progress.Again) {
                return true;
            }
            if (progress instanceof Progress.Done done && done.problem() == null) {
                return false;
            }
        }
        view.readNames(host, seen);
        return false;
    }

    private Result<ConfigFile> render(EdgeConfig planned, Observation seen, Assignment job, HostTarget target) {
        EdgeConfig config = configs.withKeptServers(planned, seen);
        // With no servers to keep, an empty pool would replace whatever the running HAProxy still sends traffic to.
        boolean inUse = Ownership.isAdoption(seen, job.policy())
                || (seen.manifest().isEmpty() && !seen.state().owner().isEmpty());
        Optional<Problem> empty = emptyPool(config).filter(problem -> inUse && seen.isRunning());
        return empty.isPresent() ? new Result.Failed<>(empty.get()) : configs.render(config, seen.hostFacts(target));
    }

    private Shipment shipment(Release release, Observation seen, Assignment job, HostTarget target) {
        return Shipment.of(
                release,
                seen,
                seen.state().ownedBy(job.policy().owner(), target.paths()),
                Drift.of(seen, view.hasServed()),
                delivery.isUnconfirmed());
    }

    /** @param planned null if the shipment carries the host's own config, which is no part of a rollout */
    private Progress inTurn(Connection host, Shipment shipment, Assignment job, @Nullable EdgeConfig planned)
            throws IOException {
        ConfigFile config = shipment.release().config();
        if (shipment.how() == Shipment.How.NOTHING || shipment.how() == Shipment.How.NAMES) {
            return delivery.deliver(host, shipment, job);
        }
        Optional<Problem> rejection = configs.rejection(config);
        if (rejection.isPresent()) {
            return Progress.done(rejection);
        }
        boolean isNew = planned != null && !shipment.seen().revision().startsWith(config.hash() + "-");
        Optional<Problem> halted = planned != null && isNew ? rollout.halted(name, planned) : Optional.empty();
        if (halted.isPresent()) {
            return Progress.done(halted);
        }
        if (!rollout.tryBegin()) {
            return new Progress.Queued();
        }
        try {
            // The host before this one may have failed between the question above and our turn.
            if (planned != null && isNew && rollout.halted(name, planned).isPresent()) {
                return new Progress.Again();
            }
            Progress progress = delivery.deliver(host, shipment, job);
            if (planned != null && isNew) {
                configs.rejection(config).ifPresent(problem -> rollout.failed(name, planned, problem.reason()));
            }
            return progress;
        } finally {
            rollout.end();
        }
    }

    private static Optional<Problem> emptyPool(EdgeConfig config) {
        return config.emptyPool()
                .map(pool -> pool == NodePools.Kind.WORKERS
                        ? new Problem(
                                Reason.NO_WORKERS,
                                "no Node qualifies as a worker, so the host keeps those it has, if any. Check workers.nodeSelector and the Nodes' taints and labels.")
                        : new Problem(
                                Reason.NO_CONTROL_PLANES,
                                "no Node qualifies as a control plane, so the host keeps those it has, if any. Set kubeApi.nodeSelector or"
                                        + " kubeApi.servers, or kubeApi.enabled: false."));
    }
}
