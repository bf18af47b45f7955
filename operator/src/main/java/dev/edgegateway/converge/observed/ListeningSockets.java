package dev.edgegateway.converge.observed;

import dev.edgegateway.model.Bind;
import java.util.List;

/** Where any program on a host, HAProxy included, waits for clients. */
public record ListeningSockets(List<Bind> tcp, List<Bind> udp) {
    public static final ListeningSockets NONE = new ListeningSockets(List.of(), List.of());
}
