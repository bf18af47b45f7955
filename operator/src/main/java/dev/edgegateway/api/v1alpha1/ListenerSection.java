package dev.edgegateway.api.v1alpha1;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sections of a gateway's spec that open ports. The CRD's rule against two listeners on one port, the same rule in
 * the commands, the config's binds, and the ports that no Service may have all come from this list.
 */
public enum ListenerSection {
    HTTP("http", null),
    HTTPS("https", null),
    KUBE_API("kubeApi", "bindAddresses"),
    TCP("tcp", "bindAddresses"),
    STATS("stats", "bindAddress");

    /**
     * @param field where it stands below {@code spec}, such as {@code tcp[mail]}
     * @param addresses empty for the bindAddresses of each host
     */
    public record Entry(ListenerSection section, String field, int port, List<String> addresses) {}

    private final String field;
    private final @Nullable String addressField;

    ListenerSection(String field, @Nullable String addressField) {
        this.field = field;
        this.addressField = addressField;
    }

    public String field() {
        return field;
    }

    /** The field in which it names addresses of its own, or null if it always binds those of each host. */
    public @Nullable String addressField() {
        return addressField;
    }

    /** The listeners that are turned on. */
    public static List<Entry> listenersOf(EdgeGatewaySpec spec) {
        return Stream.of(values()).flatMap(section -> section.entries(spec)).toList();
    }

    private Stream<Entry> entries(EdgeGatewaySpec spec) {
        return switch (this) {
            case HTTP -> single(spec.http().enabled(), spec.http().port(), List.of());
            case HTTPS -> single(spec.https().enabled(), spec.https().port(), List.of());
            case KUBE_API ->
                single(
                        spec.kubeApi().enabled(),
                        spec.kubeApi().port(),
                        spec.kubeApi().bindAddresses());
            case TCP ->
                spec.tcp().stream()
                        .map(tcp -> new Entry(this, field + "[" + tcp.name() + "]", tcp.port(), tcp.bindAddresses()));
            case STATS ->
                single(
                        spec.stats().enabled(),
                        spec.stats().port(),
                        List.of(spec.stats().bindAddress()));
        };
    }

    private Stream<Entry> single(boolean enabled, int port, List<String> addresses) {
        return enabled ? Stream.of(new Entry(this, field, port, addresses)) : Stream.empty();
    }
}
