package dev.edgegateway.converge;

import dev.edgegateway.model.Bind;
import java.util.List;

/** Where any program on a host, HAProxy included, waits for clients. */
public record Sockets(List<Bind> tcp, List<Bind> udp) {
    public static final Sockets NONE = new Sockets(List.of(), List.of());
}
