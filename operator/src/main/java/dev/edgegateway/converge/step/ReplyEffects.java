package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.ObservationCache;
import dev.edgegateway.converge.state.Outage;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.Set;

/** Brings the state up to date with the host's reply to the last action. */
final class ReplyEffects {
    private static final Set<Reason> CONFIG_AT_FAULT =
            Set.of(Reason.CONFIG_INVALID, Reason.PORT_IN_USE, Reason.ADDRESS_MISSING, Reason.RELOAD_FAILED);
    private static final Problem SUPERSEDED = new Problem(
            Reason.HOST_ERROR,
            "another process has claimed it. Make sure that only one operator runs, and that no two gateways have one ownerId.");

    private ReplyEffects() {}

    /** @param job the assignment for which the action was taken */
    static WorkerState apply(WorkerState before, Reply reply, Assignment job) {
        Action action = before.action();
        Task task = before.turn().attempt().task();
        if (action instanceof Action.Rest || action instanceof Action.SendAhead || reply instanceof Reply.Busy) {
            return before;
        }
        if (reply instanceof Reply.Lost lost) {
            return lost(before, task, lost);
        }
        WorkerState state = action.reloads() ? before.with(before.reloads().ended()) : before;
        if (reply instanceof Reply.Failed failed) {
            return failed(state, task, failed.problem()).unobserved();
        }
        if (reply instanceof Reply.Stale) {
            return state.inconclusive(task).unobserved();
        }
        if (reply instanceof Reply.Seen seen) {
            return seen(state, seen.observation(), job);
        }
        if (reply instanceof Reply.Checked checked) {
            return checked(action instanceof Action.Recheck ? NewPodChecks.tried(state, task) : state, checked);
        }
        if (reply instanceof Reply.Ended ended) {
            return state.inconclusive(task).unobserved().announcing(OldWorkers.notices(ended));
        }
        if (reply instanceof Reply.Text text && action instanceof Action.Read read) {
            return state.achieved(task).with(state.observed().with(read.document(), text.text()));
        }
        return action instanceof Action.Ship ship
                ? shipped(
                        state.with(state.session().delivering(job.goal())).achieved(Task.LOG_IN),
                        task,
                        ship.shipment(),
                        reply)
                : done(state, task);
    }

    /** A connection that had worked is reopened at once and in silence: NAT and sshd restarts drop idle connections. */
    private static WorkerState lost(WorkerState before, Task task, Reply.Lost lost) {
        WorkerState state = lost.silent() ? before.reporting(lost.problem()) : before;
        if (!state.session().proven()) {
            return state.failed(Task.LOG_IN, lost.problem()).disconnected();
        }
        return (task.equals(Task.LOOK) ? state : state.inconclusive(task, lost.problem())).disconnected();
    }

    private static WorkerState failed(WorkerState before, Task task, Problem problem) {
        WorkerState state = problem.reason() == Reason.WRITE_FAILED
                ? before.with(before.served().failedToWrite())
                : before;
        Action action = state.action();
        if (action instanceof Action.Ship ship && CONFIG_AT_FAULT.contains(problem.reason())) {
            WorkerState refused =
                    state.failed(Task.accept(ship.shipment().release().config()), problem);
            EdgeConfig planned = ship.shipment().planned();
            return planned != null && ship.shipment().isNewConfig()
                    ? refused.with(state.reloads().rejecting(new Peers.Rejection(planned, problem.reason())))
                    : refused;
        }
        if (action instanceof Action.Repair repair) {
            return Repairs.tried(state, repair, problem);
        }
        if (action instanceof Action.Integrate) {
            return state.failed(task, problem)
                    .announcing(
                            Notice.warning("SetupIncomplete", "HAProxy may not start at boot: " + problem.message()));
        }
        return action instanceof Action.Check ? state : state.failed(task, problem);
    }

    private static WorkerState seen(WorkerState before, Observation seen, Assignment job) {
        WorkerState state = before.achieved(Task.LOOK)
                .with(ObservationCache.of(seen, job, before.now()))
                .with(before.served().seen(seen))
                .with(before.session().seeing(seen, job.policy().origin()));
        Shipment unverified = before.served().unverified();
        if (unverified != null && unverified.hadItsEffectOn(seen)) {
            state = Shipping.inPlace(state.achieved(Task.ship(unverified.part())), unverified.release());
        }
        return checkToken(Repairs.verify(state), seen);
    }

    private static WorkerState checkToken(WorkerState state, Observation seen) {
        Session session = state.session();
        boolean wasOurs = session.token() == Session.Token.HELD || session.token() == Session.Token.LAPSED;
        if (!wasOurs || seen.isClaimedBy(session.claimant())) {
            return state;
        }
        if (seen.token().isEmpty()) {
            return state.with(session.with(Session.Token.LAPSED));
        }
        WorkerState taken = state.with(session.with(Session.Token.TAKEN));
        if (seen.isClaimedByAPush()) {
            return taken.failed(Task.CLAIM, new Problem(Reason.PROGRESSING, "`edgegateway push` is changing it."));
        }
        // A process that has just woken gets time to see that its plan is old, or that its Lease is gone.
        WorkerState waiting = taken.failed(Task.CLAIM, SUPERSEDED);
        return seen.state().owner().equals(state.job().policy().owner())
                ? waiting.announcing(Notice.warning("Superseded", SUPERSEDED.message()))
                : waiting;
    }

    private static WorkerState checked(WorkerState state, Reply.Checked checked) {
        Observation known = state.seen();
        if (known.haproxy().isSameProcessAs(checked.haproxy()) && (!checked.listsDiffer() || !known.mapIsIntact())) {
            return state.with(state.observed().checked(known.with(checked.haproxy()), state.now()));
        }
        boolean newOutage = state.outage() == null && !checked.haproxy().answers();
        return (newOutage ? state.withOutage(Outage.suspected(state.now())) : state).unobserved();
    }

    private static WorkerState shipped(WorkerState before, Task task, Shipment shipment, Reply reply) {
        WorkerState state = before.with(before.served().shipped(shipment, reply instanceof Reply.Unconfirmed));
        if (!(reply instanceof Reply.Shipped shipped)) {
            return state.inconclusive(task)
                    .unobserved()
                    .announcing(Notice.warning(
                            "RuntimeUpdateFailed",
                            "the runtime API did not confirm the names, so they go live by a reload"));
        }
        if (shipment.way() == Shipment.Way.NAMES && shipment.drift().findings().isEmpty()) {
            // The host accepted the stamp of the previous change, so the previous change was kept.
            state = before.served().unverified() == null ? state : state.achieved(task);
            // The host has read each name back, so it need not be observed.
            Observation after = shipment.seen().after(shipment.release(), shipment.state(), shipped.stamp());
            state = Shipping.inPlace(state.with(state.observed().assuming(after)), shipment.release());
        } else {
            state = state.inconclusive(task).unobserved();
        }
        if (shipment.way() == Shipment.Way.RELOAD) {
            state = state.achieved(Task.accept(shipment.release().config()));
        }
        boolean leftStopped = shipment.way() == Shipment.Way.STORE
                && !shipment.seen().haproxy().runs();
        return shipment.adoption().isEmpty()
                        && !leftStopped
                        && !shipment.drift().findings().isEmpty()
                ? state.announcingRepairOfDrift(shipment.drift().repaired(shipped.copies()))
                : state.announcing(shipment.adoption());
    }

    private static WorkerState done(WorkerState state, Task task) {
        Action action = state.action();
        if (action instanceof Action.LogIn logIn) {
            return state.with(state.session().opened(logIn.access()));
        }
        if (action instanceof Action.LogOut) {
            return state.disconnected();
        }
        if (action instanceof Action.Claim) {
            // The claim had the host's lock and ends the older connection's token, so no earlier reload can go on.
            return state.achieved(task)
                    .with(state.session().with(Session.Token.HELD))
                    .with(state.reloads().ended());
        }
        if (action instanceof Action.Keep) {
            return state.achieved(task).with(state.nameLoss().kept());
        }
        if (action instanceof Action.Repair repair) {
            return Repairs.tried(state, repair, null).unobserved();
        }
        return announce(state.inconclusive(task).unobserved(), action);
    }

    private static WorkerState announce(WorkerState state, Action action) {
        if (action instanceof Action.Install) {
            return state.announcing(Notice.normal("Installed", "installed HAProxy with apt"));
        }
        if (action instanceof Action.Restore) {
            return state.announcing(Notice.normal("Restored", "its original config is live again"));
        }
        return action instanceof Action.Forward forward && forward.repair()
                ? state.announcingRepairOfDrift("the nftables table edgegateway was changed or flushed. Repaired.")
                : state;
    }
}
