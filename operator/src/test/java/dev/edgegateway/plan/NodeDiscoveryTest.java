package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.NodeView;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeDiscoveryTest {
    private static final String EXCLUDED = "node.kubernetes.io/exclude-from-external-load-balancers: ''";

    private static String node(String name, String labels, String... addresses) {
        return "{apiVersion: v1, kind: Node, metadata: {name: %s, labels: {%s}}, status: {addresses: %s}}"
                .formatted(
                        name,
                        labels,
                        Stream.of(addresses)
                                .map(address -> "{type: InternalIP, address: '" + address + "'}")
                                .toList());
    }

    @ParameterizedTest
    @CsvSource({"10.0.0.0/24, 10.0.0.7", "10.0.0.0/8, 10.9.0.7", "192.168.1.0/24, 10.9.0.7", "fd00::/64, 10.9.0.7"})
    void aNodeIsReachedAtItsFirstAddressOnTheHostsOwnNetworkInItsFamily(String network, String expected) {
        NodePools pools = new Manifested(node("w", NodeView.CONTROL_PLANE + ": ''", "fd00::7", "10.9.0.7", "10.0.0.7"))
                .config("")
                .pools()
                .reachedFrom(AddressSet.parse(network));

        assertThat(pools.workers()).containsExactly(new Server("w", new IpAddress(expected)));
        assertThat(pools.controlPlanes()).isEqualTo(pools.workers());
    }

    @Test
    void aFixedServerKeepsItsAddressThoughItIsNamedAfterANode() {
        NodePools pools = new Manifested(node("w", NodeView.CONTROL_PLANE + ": ''", "10.9.0.7", "10.0.0.7"))
                .config("workers: {servers: [{name: w, address: 192.0.2.7}]}")
                .pools()
                .reachedFrom(AddressSet.parse("10.0.0.0/24"));

        assertThat(pools.workers()).containsExactly(new Server("w", new IpAddress("192.0.2.7")));
    }

    @Test
    void anExcludedNodeIsInReserveUnlessTheHostKeepsItAsItsLastWorker() {
        Manifested excluded = new Manifested(node("old", EXCLUDED, "10.0.0.1"));
        NodePools both = excluded.and(node("new", "", "10.0.0.2")).config("").pools();

        assertThat(both.workers()).extracting(Server::name).containsExactly("new");
        assertThat(both.reserve()).extracting(Server::name).containsExactly("old");
        assertThat(excluded.config("")
                        .pools()
                        .orKeep(new NodePools(both.reserve(), List.of()))
                        .reserve())
                .isEmpty();
    }
}
