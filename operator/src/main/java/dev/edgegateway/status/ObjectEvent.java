package dev.edgegateway.status;

import dev.edgegateway.model.Notice;
import dev.edgegateway.view.ObjectRef;
import java.util.Map;

/**
 * A Kubernetes Event to write about an object.
 *
 * @param key Events of one object with the same key are one Event, also after a restart. An empty key is always new.
 * @param annotations facts for programs, so that none has to read the message
 */
public record ObjectEvent(ObjectRef object, Notice notice, String key, Map<String, String> annotations) {
    /** Something that has just happened. Each one becomes an Event. */
    public static ObjectEvent happened(ObjectRef object, Notice notice) {
        return new ObjectEvent(object, notice, "", Map.of());
    }

    /** A state, which is recorded for as long as it lasts. It has one Event, which is written again once it expires. */
    public static ObjectEvent lasting(ObjectRef object, Notice notice) {
        return new ObjectEvent(object, notice, notice.toString(), Map.of());
    }

    public boolean isAlwaysNew() {
        return key.isEmpty();
    }
}
