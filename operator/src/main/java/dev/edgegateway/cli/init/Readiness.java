package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.Optional;

/** How far a gateway has got, in words for someone who waits. */
public record Readiness(State state, String reason, String message) {
    public enum State {
        /** The operator has said nothing of the newest change. */
        UNSEEN,
        WORKING,
        /** Waiting will not help. */
        STALLED,
        READY
    }

    /** @param resync the value of the annotation reconcile-at that the hosts must have acted on */
    public static Readiness of(JsonNode gateway, Optional<String> resync) {
        JsonNode status = gateway.path("status");
        JsonNode ready = condition(status, "Ready");
        if (ready.isMissingNode()
                || status.path("observedGeneration").asLong()
                        != gateway.at("/metadata/generation").asLong()) {
            return new Readiness(State.UNSEEN, "", "");
        }
        String reason = ready.path("reason").asText();
        String message = ready.path("message").asText();
        if (!is(ready, "True")) {
            boolean stalled = is(condition(status, "Stalled"), "True") || reason.equals("Suspended");
            return new Readiness(stalled ? State.STALLED : State.WORKING, reason, message);
        }
        if (resync.isPresent()
                && !status.path("lastHandledReconcileAt").asText().equals(resync.get())) {
            return new Readiness(State.UNSEEN, "", "");
        }
        JsonNode backends = condition(status, "BackendsHealthy");
        return new Readiness(
                State.READY,
                reason,
                is(backends, "False") ? backends.path("message").asText() : "");
    }

    /** Why the wait ended without Ready, and what to do next. */
    public String failure(String gateway, String namespace) {
        if (state == State.UNSEEN) {
            return "the operator has not reported on the gateway " + gateway + ". See whether it runs, with kubectl -n "
                    + namespace + " get pods, and then run this again.";
        }
        return "the gateway " + gateway + " is not Ready. " + this + " "
                + (reason.equals("HostUnreachable") || reason.equals("HostKeyMismatch")
                        ? "If the cluster reaches the host at another address, run this again with --address."
                        : "When that is mended, run this again.");
    }

    @Override
    public String toString() {
        return state == State.UNSEEN ? "Waiting for the operator." : reason + ": " + message;
    }

    private static boolean is(JsonNode condition, String status) {
        return condition.path("status").asText().equals(status);
    }

    private static JsonNode condition(JsonNode status, String type) {
        return status.path("conditions")
                .valueStream()
                .filter(condition -> condition.path("type").asText().equals(type))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }
}
