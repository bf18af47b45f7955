package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.model.HostOutcome;
import org.jspecify.annotations.Nullable;

/**
 * The login to the host.
 *
 * @param place the address and folder that the worker's state is about
 * @param access what the open connection was made with, or null if there is none
 * @param proven whether that connection has carried a shipment, or all the work that there was
 * @param delivered the goal for which that connection last carried a shipment
 * @param originBeforePush where the plan came from when that connection last saw no new push on the host
 */
public record Session(
        String claimant,
        String place,
        Token token,
        Assignment.@Nullable Access access,
        boolean proven,
        HostOutcome.@Nullable Goal delivered,
        @Nullable Origin originBeforePush) {

    /** Whether this worker has the host's token, which belongs to one connection. */
    public enum Token {
        NEVER_HELD,
        HELD,
        /** It went with the connection or with the host's folder, and nobody else has taken it. */
        LAPSED,
        /** Another writer has it. This worker takes it back only when it has something to write. */
        TAKEN
    }

    static Session of(String claimant) {
        return new Session(claimant, "", Token.NEVER_HELD, null, false, null, null);
    }

    public Session movedTo(String other) {
        return new Session(claimant, other, Token.NEVER_HELD, access, proven, null, null);
    }

    public Session opened(Assignment.Access with) {
        return new Session(claimant, place, token, with, false, null, null);
    }

    Session closed() {
        return new Session(claimant, place, token == Token.HELD ? Token.LAPSED : token, null, false, null, null);
    }

    public Session prove() {
        return new Session(claimant, place, token, access, true, delivered, originBeforePush);
    }

    public Session delivering(HostOutcome.Goal goal) {
        return new Session(claimant, place, token, access, true, goal, originBeforePush);
    }

    public Session with(Token next) {
        return new Session(claimant, place, next, access, proven, delivered, originBeforePush);
    }

    /** @param origin that of the plan when the host was observed */
    public Session seeing(Observation seen, Origin origin) {
        PushMark mark = seen.state().push();
        return originBeforePush != null && mark != null && !mark.holds()
                ? this
                : new Session(claimant, place, token, access, proven, delivered, origin);
    }
}
