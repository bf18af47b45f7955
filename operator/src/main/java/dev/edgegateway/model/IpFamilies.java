package dev.edgegateway.model;

import java.util.List;

/** The IP families in which a Service's NodePorts are open. */
public enum IpFamilies {
    IPV4,
    IPV6,
    BOTH;

    /** The workers that can take such a Service's traffic. One at a loopback address counts only if all are. */
    public List<Server> nodesAmong(List<Server> workers) {
        boolean local = workers.stream().allMatch(worker -> worker.address().isLoopback());
        return workers.stream()
                .filter(worker -> local || !worker.address().isLoopback())
                .filter(worker -> this == BOTH || worker.address().isV6() == (this == IPV6))
                .toList();
    }
}
