package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * The login to the host.
 *
 * @param place the address and folder that the memory is about
 * @param access what the open connection was made with, or null if there is none
 * @param proven whether that connection has carried all the work that there was
 */
public record Session(String place, Assignment.@Nullable Access access, boolean proven, Token token) {
    public static final Session NONE = new Session("", null, false, Token.NEVER_HELD);

    /** Where this worker stands with the host's token, which belongs to one connection. */
    public enum Token {
        NEVER_HELD,
        HELD,
        /** It went with the connection or with the host's folder, and nobody else has taken it. */
        LAPSED,
        /** Another writer has it. This worker takes it back only when it has something to write. */
        TAKEN
    }

    public Session movedTo(String other) {
        return new Session(other, access, proven, Token.NEVER_HELD);
    }

    public Session opened(Assignment.Access with) {
        return new Session(place, with, false, token);
    }

    public Session closed() {
        return new Session(place, null, false, token == Token.HELD ? Token.LAPSED : token);
    }

    public Session prove() {
        return new Session(place, access, true, token);
    }

    public Session with(Token next) {
        return new Session(place, access, proven, next);
    }
}
