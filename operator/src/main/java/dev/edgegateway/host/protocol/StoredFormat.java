package dev.edgegateway.host.protocol;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.SpecVersion;
import java.util.List;
import java.util.Optional;

/** Reads and writes the JSON files on a host. A missing field is read as empty, and an unknown one is passed over. */
final class StoredFormat {
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(SerializationFeature.INDENT_OUTPUT)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .setDefaultSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.FAIL));

    /** All that is understood of a state in a newer format. */
    record FormatOnly(int format) {}

    private StoredFormat() {}

    static String write(StoredState state) {
        return toJson(StateFile.of(state));
    }

    static String write(ReleaseIndex index, List<Bind> binds) {
        return toJson(ManifestFile.of(index, binds));
    }

    /** The result is empty if the file is missing or damaged. */
    static Optional<StoredState> state(String text) {
        return read(text, FormatOnly.class)
                .filter(file -> file.format() > StoredState.FORMAT)
                .map(file -> new StoredState(file.format(), "", List.of(), null, "", "", SpecVersion.UNKNOWN, null))
                .or(() -> read(text, StateFile.class)
                        .filter(file -> !file.owner().isEmpty())
                        .map(StateFile::toState));
    }

    /** The result is empty if the file is missing or damaged. */
    static Optional<ReleaseIndex> manifest(String text) {
        try {
            return read(text, ManifestFile.class)
                    .filter(file -> file.revision().matches("\\w+(-\\w+)+"))
                    .map(ManifestFile::toIndex);
        } catch (InvalidValue | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static String toJson(Object file) {
        try {
            return JSON.writeValueAsString(file) + "\n";
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    private static <T> Optional<T> read(String text, Class<T> type) {
        try {
            return Optional.ofNullable(JSON.readValue(text, type));
        } catch (JsonProcessingException e) {
            return Optional.empty();
        }
    }
}
