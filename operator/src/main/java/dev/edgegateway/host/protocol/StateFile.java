package dev.edgegateway.host.protocol;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.SpecVersion;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The file state.json. The host's program edits "hold" and "formerOwners" in its text, so both are always written. */
record StateFile(
        int format,
        String owner,
        List<String> formerOwners,
        @JsonSetter(nulls = Nulls.SET) @Nullable String hold,
        String runDir,
        String haproxy,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String specGeneration,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String specHash,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String pushedAt,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String pushedOver,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) String pushedOverHash) {

    static StateFile of(StoredState state) {
        PushMark push = state.push();
        return new StateFile(
                state.format(),
                state.owner(),
                state.formerOwners(),
                state.hold(),
                state.runDir(),
                state.haproxy(),
                state.spec().generation(),
                state.spec().hash(),
                push == null ? "" : push.at().toString(),
                push == null ? "" : push.over().generation(),
                push == null ? "" : push.over().hash());
    }

    StoredState toState() {
        PushMark push =
                pushedAt.isEmpty() ? null : new PushMark(timeOfPush(), new SpecVersion(pushedOver, pushedOverHash));
        return new StoredState(
                StoredState.FORMAT,
                owner,
                formerOwners,
                hold,
                runDir,
                haproxy,
                new SpecVersion(specGeneration, specHash),
                push);
    }

    /** A damaged time still shows that there was a push. */
    private Instant timeOfPush() {
        try {
            return Instant.parse(pushedAt);
        } catch (DateTimeParseException e) {
            return Instant.MAX;
        }
    }
}
