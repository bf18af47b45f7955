package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.LastServed;
import dev.edgegateway.converge.state.NameLoss;
import dev.edgegateway.converge.state.ObservationCache;
import dev.edgegateway.converge.state.Outage;
import dev.edgegateway.converge.state.Retries;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Brings the memory up to date with the reply to the last action, and with a new assignment. */
final class ReplyEffects {
    private static final Set<Reason> CONFIG_AT_FAULT =
            Set.of(Reason.CONFIG_INVALID, Reason.PORT_IN_USE, Reason.ADDRESS_MISSING, Reason.RELOAD_FAILED);
    private static final Problem SUPERSEDED = new Problem(
            Reason.HOST_ERROR,
            "another process has claimed it. Make sure that only one operator runs, and that no two gateways have one ownerId.");

    private ReplyEffects() {}

    static void fromReply(Round round, Attempt attempt, Reply reply) {
        Action action = attempt.action();
        if (action.reloads() && !(reply instanceof Reply.Lost)) {
            round.reloads = round.reloads.ended();
        }
        if (reply instanceof Reply.Lost lost) {
            lost(round, attempt, lost);
        } else if (reply instanceof Reply.Failed failed) {
            failed(round, attempt, failed.problem());
        } else if (reply instanceof Reply.Stale) {
            round.inconclusive(attempt.task());
            round.picture = ObservationCache.NONE;
        } else if (reply instanceof Reply.Seen seen) {
            seen(round, seen.observation());
        } else if (reply instanceof Reply.Checked checked) {
            checked(round, checked);
        } else if (reply instanceof Reply.Text text && action instanceof Action.Read read) {
            round.achieved(Task.READ);
            round.picture = round.picture.with(read.document(), text.text());
        } else if (action instanceof Action.Ship ship) {
            shipped(round, ship.shipment(), reply);
        } else if (!(action instanceof Action.Rest)) {
            done(round, attempt);
        }
    }

    /** A connection that had worked is reopened at once and in silence: NAT and sshd restarts drop idle connections. */
    private static void lost(Round round, Attempt attempt, Reply.Lost lost) {
        if (!round.session.proven()) {
            round.failed(Task.LOG_IN, lost.problem());
        } else if (!attempt.task().equals(Task.LOOK)) {
            round.inconclusive(attempt.task(), lost.problem());
        }
        if (lost.silent()) {
            round.report(lost.problem());
        }
        round.session = round.session.closed();
        round.picture = ObservationCache.NONE;
    }

    private static void failed(Round round, Attempt attempt, Problem problem) {
        Action action = attempt.action();
        if (action instanceof Action.Ship ship && CONFIG_AT_FAULT.contains(problem.reason())) {
            round.failed(Task.accept(ship.shipment().release().config()), problem);
            EdgeConfig planned = ship.shipment().planned();
            if (planned != null && ship.shipment().isNewConfig()) {
                round.reloads = round.reloads.rejecting(new Peers.Rejection(planned, problem.reason()));
            }
        } else if (action instanceof Action.Repair repair) {
            Repairs.tried(round, repair, problem);
        } else if (!(action instanceof Action.Check)) {
            round.failed(attempt.task(), problem);
        }
        if (action instanceof Action.Integrate) {
            round.tell(Notice.warning("SetupIncomplete", "HAProxy may not start at boot: " + problem.message()));
        }
        round.picture = ObservationCache.NONE;
    }

    private static void seen(Round round, Observation seen) {
        round.achieved(Task.LOOK);
        round.picture = ObservationCache.of(seen, round.now);
        Shipment unverified = round.served.unverified();
        if (unverified != null && Shipping.hadItsEffect(unverified, seen)) {
            round.achieved(Task.ship(unverified.part()));
            Shipping.noteInPlace(round, unverified.release(), seen);
        }
        round.served = round.served.seen(seen);
        Session.Token token = round.session.token();
        if ((token == Session.Token.HELD || token == Session.Token.LAPSED) && !seen.isClaimedBy(round.claimant)) {
            round.session = round.session.with(seen.token().isEmpty() ? Session.Token.LAPSED : Session.Token.TAKEN);
            if (seen.token().contains("." + Origin.PUSH_CLAIMANT)) {
                round.failed(Task.CLAIM, new Problem(Reason.PROGRESSING, "`edgegateway push` is changing it."));
            } else if (!seen.token().isEmpty()) {
                // A process that has just woken gets time to see that its plan is old, or that its Lease is gone.
                round.failed(Task.CLAIM, SUPERSEDED);
                if (seen.state().owner().equals(round.job.policy().owner())) {
                    round.tell(Notice.warning("Superseded", SUPERSEDED.message()));
                }
            }
        }
    }

    private static void checked(Round round, Reply.Checked checked) {
        Observation known = round.picture.observation();
        if (known != null
                && known.haproxy().isSameProcessAs(checked.haproxy())
                && (!checked.listsDiffer() || !known.mapIsIntact())) {
            round.picture = round.picture.checked(known.with(checked.haproxy()), round.now);
            return;
        }
        round.picture = ObservationCache.NONE;
        if (round.outage == null && !checked.haproxy().answers()) {
            round.outage = Outage.suspected(round.now);
        }
    }

    private static void shipped(Round round, Shipment shipment, Reply reply) {
        Task task = Task.ship(shipment.part());
        if (reply instanceof Reply.Shipped shipped
                && shipment.way() == Shipment.Way.NAMES
                && shipment.drift().findings().isEmpty()) {
            // The host has read each name back, so it need not be observed. That it took the stamp of the last such
            // change shows that that one lasted.
            if (round.served.unverified() != null) {
                round.achieved(task);
            }
            Observation after = shipment.seen().after(shipment.release(), shipment.state(), shipped.stamp());
            round.picture = round.picture.assuming(after);
            Shipping.noteInPlace(round, shipment.release(), after);
        } else {
            round.inconclusive(task);
            round.picture = ObservationCache.NONE;
        }
        round.served = round.served.shipped(shipment, reply instanceof Reply.Unconfirmed);
        if (!(reply instanceof Reply.Shipped shipped)) {
            round.tell(Notice.warning(
                    "RuntimeUpdateFailed", "the runtime API did not confirm the names, so they go live by a reload"));
            return;
        }
        if (shipment.way() == Shipment.Way.RELOAD) {
            round.achieved(Task.accept(shipment.release().config()));
        }
        shipment.adoption().forEach(round::tell);
        if (shipment.adoption().isEmpty()
                && (shipment.seen().haproxy().runs() || shipment.way() != Shipment.Way.STORE)) {
            shipment.drift().repaired(shipped.copies()).ifPresent(round::tell);
        }
    }

    private static void done(Round round, Attempt attempt) {
        Action action = attempt.action();
        if (action instanceof Action.LogIn logIn) {
            round.session = round.session.opened(logIn.access());
        } else if (action instanceof Action.LogOut) {
            round.session = round.session.closed();
            round.picture = ObservationCache.NONE;
        } else if (action instanceof Action.Claim) {
            round.achieved(Task.CLAIM);
            round.session = round.session.with(Session.Token.HELD);
            // The claim had the host's lock and ends the older connection's token, so no earlier reload can go on.
            round.reloads = round.reloads.ended();
        } else if (action instanceof Action.Keep) {
            round.achieved(Task.KEEP);
            round.nameLoss = round.nameLoss.kept();
        } else if (action instanceof Action.Repair repair) {
            Repairs.tried(round, repair, null);
            round.picture = ObservationCache.NONE;
        } else {
            round.inconclusive(attempt.task());
            round.picture = ObservationCache.NONE;
            if (action instanceof Action.Install) {
                round.tell(Notice.normal("Installed", "installed HAProxy with apt"));
            } else if (action instanceof Action.Forward forward && forward.repair()) {
                round.tell(Forwarding.REPAIRED);
            } else if (action instanceof Action.Restore) {
                round.tell(Notice.normal("Restored", "its original config is live again"));
            }
        }
    }

    static void fromAssignment(Round round, @Nullable Assignment last) {
        Assignment next = round.job;
        String place = next.access()
                .toOptional()
                .map(access -> placeOf(access.target()))
                .orElse(round.session.place());
        if (!place.equals(round.session.place())) {
            round.session = round.session.movedTo(place);
            round.retries = Retries.NONE;
            round.served = LastServed.UNKNOWN;
            round.nameLoss = NameLoss.NONE;
            round.outage = null;
        }
        if (last == null) {
            return;
        }
        if (!next.access().equals(last.access())) {
            round.achieved(Task.LOG_IN);
        }
        if (!floatingAddresses(next).equals(floatingAddresses(last))) {
            // The config is the same, and the host may now take it.
            round.retries = Retries.NONE;
        }
        if (!next.goal().reconcileAt().equals(last.goal().reconcileAt())) {
            round.retries = Retries.NONE;
            round.reloads = round.reloads.allowingOne();
            round.picture = ObservationCache.NONE;
        }
        if (next.goal().generation() != last.goal().generation()
                || next.goal().restore() != last.goal().restore()
                || !next.policy().equals(last.policy())
                || asksForPorts(next, last)) {
            round.picture = ObservationCache.NONE;
        }
    }

    /** Whether a new Service's ports are free is for a fresh look to say. */
    private static boolean asksForPorts(Assignment next, Assignment last) {
        return !servicesOf(next).equals(servicesOf(last));
    }

    private static List<ExposedService> servicesOf(Assignment job) {
        return job.goal().config().toOptional().map(EdgeConfig::services).orElse(List.of());
    }

    private static List<IpAddress> floatingAddresses(Assignment assignment) {
        return assignment
                .access()
                .toOptional()
                .map(access -> access.target().floatingAddresses())
                .orElse(List.of());
    }

    private static String placeOf(HostTarget target) {
        return target.login().address() + " " + target.login().port().number() + " "
                + target.paths().configDir();
    }
}
