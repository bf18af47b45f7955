package dev.edgegateway.haproxy;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * One literal TCP address of a bind line, with its ports.
 *
 * @param scope the network namespace and the interface that it is confined to
 * @param conditional whether only HAProxy knows if it counts
 * @param expected whether the host must have the address, and show a socket on it
 */
public record BindRange(IpAddress address, int first, int last, String scope, boolean conditional, boolean expected) {
    /** A transparent bind with this comment is on the host's own address. Without it, the address moves between hosts. */
    private static final String LATE = "may come up late";

    private static final Pattern TCP =
            Pattern.compile("(?:(?:ipv|tcp)([46]?)@)?\\[?([*0-9a-fA-F.:]{0,45}?)]?:(\\d{1,5})(?:-(\\d{1,5}))?");

    /** The ranges of a bind line, up to {@code max} of them. Any other line has none. */
    static List<BindRange> of(ConfigLine line, int max) {
        List<BindRange> ranges = new ArrayList<>();
        if (!line.is("bind")) {
            return ranges;
        }
        String namespace = line.valueOf("namespace");
        String scope = namespace + " " + line.valueOf("interface");
        boolean expected = !line.conditional()
                && namespace.isEmpty()
                && (!line.words().contains("transparent") || line.comment().equals(LATE));
        String list = line.valueOf("bind") + ",";
        Matcher bind = TCP.matcher(list);
        for (int start = 0; start < list.length() && ranges.size() < max; start = bind.regionEnd() + 1) {
            if (bind.region(start, list.indexOf(',', start)).matches()) {
                int first = Math.max(1, Integer.parseInt(bind.group(3)));
                int last = Math.min(65_535, Integer.parseInt(requireNonNullElse(bind.group(4), bind.group(3))));
                address(bind)
                        .filter(address -> first <= last)
                        .ifPresent(address ->
                                ranges.add(new BindRange(address, first, last, scope, line.conditional(), expected)));
            }
        }
        return ranges;
    }

    private static Optional<IpAddress> address(Matcher bind) {
        return List.of("", "*").contains(bind.group(2))
                ? Optional.of("6".equals(bind.group(1)) ? IpAddress.ANY_V6 : IpAddress.ANY_V4)
                : IpAddress.parse(bind.group(2));
    }

    int size() {
        return last - first + 1;
    }

    public boolean has(Port port) {
        return first <= port.number() && port.number() <= last;
    }

    public List<Bind> binds() {
        return IntStream.rangeClosed(first, last)
                .mapToObj(port -> new Bind(address, new Port(port)))
                .toList();
    }
}
