package dev.edgegateway.cluster.client;

import java.util.List;
import java.util.Map;

/**
 * One request that changes an object.
 *
 * @param body anything that Jackson can write. Null fields are left out.
 */
public record Write(String method, String path, String contentType, Object body) {
    public static Write create(String collection, Object object) {
        return new Write("POST", collection, "application/json", object);
    }

    /** A JSON patch that sets one field, and is refused unless another has the expected value. */
    public static Write setIf(String path, String guard, String expected, String field, Object value) {
        return new Write(
                "PATCH",
                path,
                "application/json-patch+json",
                List.of(
                        Map.of("op", "test", "path", guard, "value", expected),
                        Map.of("op", "add", "path", field, "value", value)));
    }

    public static Write merge(String path, Object patch) {
        return new Write("PATCH", path, "application/merge-patch+json", patch);
    }

    /** Never forced, so a field that another manager owns is a conflict. */
    public static Write apply(String path, String manager, Object object) {
        return new Write("PATCH", path + "?fieldManager=" + manager, "application/apply-patch+yaml", object);
    }

    /** For an object that is ours alone. It is created if it is missing. */
    public static Write overwrite(String path, String manager, Object object) {
        return apply(path, manager + "&force=true", object);
    }
}
