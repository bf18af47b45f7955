package dev.edgegateway.privacy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Target;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One HEAD request to a controller, in the form in which the edge would pass on a stranger's.
 *
 * @param serverName the SNI, which is empty for none, or null for plain HTTP
 */
public record Request(
        List<IpAddress> workers, Target target, @Nullable String serverName, String host, String path) {
    /** The IPv4 dummy address, which belongs to no client and so is in nobody's list. */
    static final IpAddress STRANGER = new IpAddress("192.0.0.8");

    /** Both versions name the stranger as the source and as the destination. */
    byte[] proxyHeader() {
        return switch (target.proxyProtocol()) {
            case NONE -> new byte[0];
            case V1 -> "PROXY TCP4 %1$s %1$s 49152 443\r\n".formatted(STRANGER).getBytes(US_ASCII);
            case V2 ->
                HexFormat.of()
                        .parseHex("0d0a0d0a000d0a515549540a2111000c%1$08x%1$08xc00001bb"
                                .formatted(STRANGER.number().intValue()));
        };
    }

    byte[] head() {
        String forwarded = serverName == null ? "X-Forwarded-For: %1$s\r\nX-Real-IP: %1$s\r\n".formatted(STRANGER) : "";
        return "HEAD %s HTTP/1.1\r\nHost: %s\r\nUser-Agent: edgegateway-privacy-probe\r\n%sConnection: close\r\n\r\n"
                .formatted(path, host, forwarded)
                .getBytes(US_ASCII);
    }
}
