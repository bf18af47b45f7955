package dev.edgegateway.cli.explain;

import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import java.util.List;

/** All that a probe does to the outside world. */
public interface Network {
    /** Gives the addresses of the name, which may be none. */
    List<IpAddress> resolve(String name);

    /** Sends one GET, and reads no more than the answer's first line. */
    RequestOutcome visit(IpAddress address, int port, boolean tls, DomainPattern name, String path);
}
