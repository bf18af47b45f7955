package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.model.Notice;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The last reason of Ready that an object's Events have told. A change that is on its way wipes that reason from the
 * status, and its return is no news.
 */
public record Told(String reason) {
    public static final Told NOTHING = new Told("");

    public Told after(List<Condition> conditions) {
        return Conditions.verdict(conditions)
                .map(verdict -> new Told(verdict.reason()))
                .orElse(this);
    }

    /** A fault that comes back is news: the change that was meant to mend it did not. */
    public boolean isNews(Notice notice) {
        return notice.warning() || !notice.reason().equals(reason);
    }

    /** The warnings that hold for as long as these conditions do. */
    public static List<Notice> lasting(List<Condition> conditions) {
        Optional<Notice> health = Condition.find(conditions, GatewayStatuses.BACKENDS_HEALTHY)
                .filter(condition -> condition.status().equals("False"))
                .map(condition -> Notice.warning(condition.reason(), condition.message()));
        return Stream.concat(Conditions.verdict(conditions).filter(Notice::warning).stream(), health.stream())
                .toList();
    }
}
